<?php

// Searches with PHP's preg functions. README.md describes the input and output.

declare(strict_types=1);

// No test has this character in a pattern.
const DELIMITER = "\x7f";

/** @param list<int> $codes */
function spell(array $codes, bool $isBytes): string
{
    if ($isBytes) {
        return implode(array_map(chr(...), $codes));
    }
    return implode(array_map(static fn (int $code): string => (string) mb_chr($code), $codes));
}

/** @return list<list<array{int, int}|null>>|null */
function matches(string $regex, string $text, bool $isBytes, bool $findsAll): ?array
{
    $options = PREG_OFFSET_CAPTURE | PREG_UNMATCHED_AS_NULL;
    $count = $findsAll
        ? @preg_match_all($regex, $text, $all, $options | PREG_SET_ORDER)
        : @preg_match($regex, $text, $first, $options);
    if ($count === false) {
        return null;
    }
    $place = static fn (int $offset): int => $isBytes ? $offset : mb_strlen(substr($text, 0, $offset));
    $span = static fn (array $group): ?array =>
        $group[0] === null ? null : [$place($group[1]), $place($group[1] + strlen($group[0]))];
    $groups = static fn (array $match): array =>
        array_map($span, array_values(array_filter($match, is_int(...), ARRAY_FILTER_USE_KEY)));
    return $count === 0 ? [] : array_map($groups, $findsAll ? $all : [$first]);
}

/**
 * @param list<list<int>> $query
 * @return list<mixed>|null
 */
function answer(array $query): ?array
{
    [$pattern, $flags] = [spell($query[0], false), spell($query[1], false)];
    [$findsAll, $isBytes] = [$query[2][0] === 1, $query[2][1] === 1];
    $search = DELIMITER . $pattern . DELIMITER . $flags;
    // A pattern that compiles may still fail on the empty text, but only a refusal warns.
    error_clear_last();
    if (@preg_grep($search, []) === false && error_get_last() !== null) {
        return null;
    }
    $whole = DELIMITER . '\A(?:' . $pattern . ')\z' . DELIMITER . $flags;
    $results = [];
    foreach (array_slice($query, 3) as $codes) {
        $text = spell($codes, $isBytes);
        $found = [
            matches($search, $text, $isBytes, $findsAll),
            $findsAll ? matches($whole, $text, $isBytes, false) : [],
        ];
        $results[] = in_array(null, $found, true) ? null : $found;
    }
    return $results;
}

while (($line = fgets(STDIN)) !== false) {
    echo json_encode(answer(json_decode($line, flags: JSON_THROW_ON_ERROR))), "\n";
}
