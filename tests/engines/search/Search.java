// Searches with java.util.regex. README.md describes the input and output.

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

final class Search {
    private static final int MOST_READS = 200_000;
    private static final Map<Character, Integer> FLAGS =
            Map.of(
                    'i', Pattern.CASE_INSENSITIVE,
                    'd', Pattern.UNIX_LINES,
                    'm', Pattern.MULTILINE,
                    's', Pattern.DOTALL,
                    'u', Pattern.UNICODE_CASE,
                    'x', Pattern.COMMENTS,
                    'U', Pattern.UNICODE_CHARACTER_CLASS);

    private Search() {}

    /** A text that ends a search which reads it too often. */
    private static final class LimitedText implements CharSequence {
        private final String text;
        private int reads;

        LimitedText(String text) {
            this.text = text;
        }

        @Override
        public char charAt(int index) {
            if (++reads > MOST_READS) {
                throw new IllegalStateException();
            }
            return text.charAt(index);
        }

        @Override
        public int length() {
            return text.length();
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.substring(start, end);
        }

        @Override
        public String toString() {
            return text;
        }
    }

    private static String spell(String numbers) {
        int[] codes =
                Arrays.stream(numbers.split(","))
                        .filter(number -> !number.isEmpty())
                        .mapToInt(Integer::parseInt)
                        .toArray();
        return new String(codes, 0, codes.length);
    }

    private static List<List<Integer>> groups(Matcher match, String text) {
        List<List<Integer>> groups = new ArrayList<>();
        for (int group = 0; group <= match.groupCount(); group++) {
            int start = match.start(group);
            int end = match.end(group);
            groups.add(
                    start < 0
                            ? null
                            : List.of(text.codePointCount(0, start), text.codePointCount(0, end)));
        }
        return groups;
    }

    private static List<Object> search(Pattern pattern, String text, boolean findsAll) {
        List<Object> found = new ArrayList<>();
        List<Object> whole = new ArrayList<>();
        try {
            Matcher matcher = pattern.matcher(new LimitedText(text));
            while ((findsAll || found.isEmpty()) && matcher.find()) {
                found.add(groups(matcher, text));
            }
            if (findsAll && matcher.reset().matches()) {
                whole.add(groups(matcher, text));
            }
        } catch (RuntimeException | StackOverflowError gaveUp) {
            return null;
        }
        return List.of(found, whole);
    }

    private static List<Object> answer(String line) {
        String[] arrays = line.substring(2, line.length() - 2).split("\\],\\[", -1);
        int flags = 0;
        for (char letter : spell(arrays[1]).toCharArray()) {
            flags |= FLAGS.get(letter);
        }
        Pattern pattern;
        try {
            pattern = Pattern.compile(spell(arrays[0]), flags);
        } catch (PatternSyntaxException refused) {
            return null;
        }
        List<Object> results = new ArrayList<>();
        for (int index = 3; index < arrays.length; index++) {
            results.add(search(pattern, spell(arrays[index]), arrays[2].startsWith("1")));
        }
        return results;
    }

    public static void main(String[] arguments) throws IOException {
        var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        var output = new StringBuilder();
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            // Lists of numbers and nulls print as JSON.
            output.append(answer(line)).append('\n');
        }
        System.out.print(output);
    }
}
