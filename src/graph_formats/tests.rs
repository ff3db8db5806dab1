use super::*;

/// The arcs, as `from>to`, or the refusal.
fn arcs(text: &str, format: Option<Format>) -> String {
    NamedGraph::read(text, format).map_or_else(
        |refusal| refusal.to_string(),
        |named| {
            let show = |(from, to)| format!("{}>{}", named.name(from), named.name(to));
            named.graph.arcs().map(show).collect::<Vec<_>>().join(" ")
        },
    )
}

#[test]
fn every_spelling_of_a_graph_is_known_by_its_content() {
    for text in [
        "1 2\n2 3\n3 1\n",
        "3 1\r2 3\r1 2\r\x1A",
        "# arcs\n\n  1\t2 \r\n2   3 # next\r\n3\u{A0}1",
        "1\t\t2\n2\t\t3\n3\t\t1",
        "1 -> 2\n2 → 3\n3 -> 1",
        "\"1\" -> \"2\"\n\"2\" -> \"3\" # next\n\"3\" -> \"1\"",
        "1->2-->3\n3-> 1",
        "1 -> 2; 2 -> 3; 3 -> 1",
        "1 2;\n2 3;\n3 1;",
        "1 -> 2;\n2->3;\n3 -> 1;",
        "\"from\",\"to\"\n\"1\",\"2\"\n\"2\",\"3\"\n\"3\",\"1\"\n",
        "\"1\";\"2\"\n\"2\";\"3\"\n\"3\";\"1\"\n",
        "//arcs here\nparent,child\n# a, b\n1,2\n2,3\n3,1",
        "%%MatrixMarket matrix coordinate pattern general\n%\n3 3 3\n1 2\n2 3\n3 1",
        "1,2,0.5\n2,3,1\n3,1,1e3\n,,\n",
        "1;2;0,5\n2;3;1,5\n3;1;2,5",
        "1 2 {}\n2 3 {'a': 1, 'b': 2}\n3 1 {}",
        "My graph\n\nKind;TARGET;Source\nx;2;1\ny;\"3\";2\n;1;3\n",
        "sep=,\nFrom ID, To ID\n1, 2\n2, 3\n3, 1,\n",
        "% three\n\n3 3 0\n2\n% between\n3\n1\n\n",
        "/* a */ strict DiGraph \"g\" { 1 -> 2:n:s -> \"3\" [label=<<b>x</b>>, w=1][z]; 3->1 // b\n}",
        r#"{"states":4,"initial":[],"accepting":[],"transitions":[{"from":1,"to":2,"label":null},
            {"from":2,"to":3,"label":"a"},{"from":3,"to":1,"label":"b"}]}"#,
    ] {
        assert_eq!(arcs(text, None), "1>2 2>3 3>1", "{text}");
    }
}

#[test]
fn undirected_edges_run_both_ways() {
    for text in [
        "c hello\np tdp 3 1\n\n1 2\n",
        "graph { 1 -- 2 }",
        "1 -- 2",
        "Source,Target,Type\n1,2,Undirected",
        "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 0.5",
        "2 1 0\n2\n1\n",
    ] {
        assert_eq!(arcs(text, None), "1>2 2>1", "{text}");
    }
}

#[test]
fn names_stay_as_written() {
    assert_eq!(arcs("New York,\"a \"\"b\"\", c\"\n01,1", None), "New York>a \"b\", c 01>1");
    assert_eq!(arcs("(0,1) (0,2)\n(0,2) (0,1)", None), "(0,1)>(0,2) (0,2)>(0,1)");
    assert_eq!(arcs("c p\nfrom to\ngraph c", None), "c>p from>to graph>c");
    assert_eq!(arcs("//p:a //p:b\n// //p:b //p:a", None), "//p:a>//p:b");
    assert_eq!(arcs("source,target\n\"#a\",b\nb,#a", None), "#a>b b>#a");
    assert_eq!(arcs("a,b--c\n\"d->e\",a", None), "a>b--c d->e>a");
    assert_eq!(arcs("a--b c\n//d //e", None), "a--b>c //d>//e");
    let dot = "digraph { \"a\\\"b\" + \"\\\\\" -> é -> \"no\\\nde\" -> -1.5 }";
    assert_eq!(arcs(dot, None), "a\"b\\\\>é é>node node>-1.5");
}

#[test]
fn a_comment_may_be_indented_in_every_layout() {
    for delimiter in ["\t", ",", ";", " "] {
        for titles in ["", "source|target\n"] {
            for indent in ["", "  ", "\t", "\t\t", "\t \t\t"] {
                for comment in ["# a note", "#note", "%\"\"", "// a note"] {
                    let text = format!("{titles}a|b\n{indent}{comment}\nb|a\n");
                    let text = text.replace('|', delimiter);
                    assert_eq!(arcs(&text, None), "a>b b>a", "{text:?}");
                }
            }
        }
    }
}

#[test]
fn a_blank_metis_line_is_a_vertex() {
    assert_eq!(arcs("4 2 0\n\n3\n2\n\n", None), "2>3 3>2");
    let trimmed = NamedGraph::read("4 2 0\n\n3\n2", Some(Format::Metis)).unwrap();
    assert_eq!(trimmed.graph.vertex_count(), 4);
}

#[test]
fn subgraphs_stand_for_their_vertices() {
    let dot = "digraph { node [shape=box] rankdir=LR a -> { b; subgraph s { c -> d } } -> e, f }";
    assert_eq!(arcs(dot, None), "a>b a>c a>d b>e b>f c>d c>e c>f d>e d>f");
    assert_eq!(arcs("digraph { subgraph s { a } b -> subgraph s { c } }", None), "b>a b>c");
    let deep = format!("digraph {{ a -> {}b{} }}", "{".repeat(100_000), "}".repeat(100_000));
    assert_eq!(arcs(&deep, None), "a>b");
}

#[test]
fn a_bad_file_gets_its_line_and_cause() {
    let many: String = (0..6000).map(|vertex| format!("{vertex} ")).collect();
    for (text, message) in [
        ("a b\n\nc\n", "line 3: expected the two ends of an arc, but found `c`"),
        ("a b\na b c", "line 2: expected the two ends of an arc, and at most weights"),
        ("source,target\n#a,b", "line 2: `#a,b` could be an arc or a comment"),
        ("kind\tsource\ttarget\n\t#a\tb", "line 2: `\t#a\tb` could be an arc or a comment"),
        ("a->b 1", "line 1: expected names with an arrow"),
        ("a: b, c", "line 1: expected an arc, and not a list"),
        ("a: b\nb: a", "line 1: expected an arc, and not a list"),
        ("a b\n\"c\"d e", "line 2: text follows a closing quote"),
        ("1 2\n2 3 4", "line 2: expected 2 fields"),
        ("a b\n\"c d", "line 2: a quote is not closed"),
        ("a,b\n,c", "line 2: expected the two ends"),
        ("2 4\n1 2\n1 2", "line 1: this could be a METIS header or an arc"),
        ("a b\n\0", "line 2: this is binary data"),
        (
            "p tdp 1000000000 0",
            "line 1: the header claims 1000000000 vertices, more than the limit",
        ),
        ("%\n1000000000 0 0", "line 2: the header claims 1000000000 vertices, more than the limit"),
        ("p tdp 2 1\n1 3", "line 2: there is no vertex 3"),
        ("p tdp 2 1\n0 1", "line 2: there is no vertex 0"),
        ("p tdp 2 1\n1 x", "line 2: expected the number of a vertex, but found `x`"),
        ("p tdp 3 2\n1 2", "line 1: the header claims 2 edges, but the file has 1"),
        ("p tdp 3", "line 1: expected the header"),
        ("2 2 0\n2\n\n1", "line 4: this line would be vertex 3"),
        ("3 3 0\n2\n3", "line 1: the header claims 3 arcs, but the file has 2"),
        ("digraph {\na -- b }", "line 2: a digraph has `->`"),
        ("graph {\na -> b }", "line 2: `->` needs `digraph`"),
        ("digraph {\na ->\n; }", "line 3: expected a vertex or a subgraph, but found `;`"),
        ("digraph {\na -> b", "line 2: expected a statement or `}`, but the file ends"),
        ("digraph {\na -> 1b }", "line 2: a name with `1b` must be in double quotes"),
        ("digraph {\n\"a\n}", "line 2: a quote is not closed"),
        ("digraph {\n/* a\n}", "line 2: a comment is not closed"),
        ("digraph {}\ndigraph {}", "line 2: expected the end of the file"),
        (&format!("digraph {{ {{{many}}} -> {{{many}}} }}"), "line 1: there are more arcs than"),
    ] {
        let found = arcs(text, None);
        assert!(found.starts_with(message), "{text:.50}: {found}");
    }
}

#[test]
fn damaged_files_never_panic() {
    let mut rng = fastrand::Rng::with_seed(1);
    let pieces = [
        "digraph", "graph", "{", "}", "->", "--", "\"", "\\", "<", ">", "/*", "*/", "é", "1", "2",
        "0", " ", " ", "\n", "\n", "\r", "\t", ",", ";", "p tdp", "from", "to", "#", "[", "]", "-",
        "%", "\t\t", "\"\"",
    ];
    // A sound start settles the layout, so that the damage reaches the code behind it.
    let starts = ["", "a\tb\n", "a,b\n", "from\tto\n", "x;from;to\n", "p tdp 2 1\n", "digraph {"];
    for _ in 0..20_000 {
        let mut text = starts[rng.usize(..starts.len())].to_owned();
        text.extend((0..rng.usize(..14)).map(|_| pieces[rng.usize(..pieces.len())]));
        for format in [Format::Edges, Format::Dot, Format::Gr, Format::Metis] {
            let refusal = NamedGraph::read(&text, Some(format)).err();
            assert!(refusal.is_none_or(|refusal| refusal.0.starts_with("line ")), "{text}");
        }
    }
}
