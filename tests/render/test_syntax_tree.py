import re


def test_the_tree_of_a_prefix_list_is_the_books(eopl):
    finished = eopl("parse", "--view", "tree", "--lang", "prefix", "-e", "(- - 3 2 - 4 - 12 7)")
    assert finished.out.splitlines() == [
        "diff-exp",
        "├─ diff-exp",
        "│  ├─ const-exp 3",
        "│  └─ const-exp 2",
        "└─ diff-exp",
        "   ├─ const-exp 4",
        "   └─ diff-exp",
        "      ├─ const-exp 12",
        "      └─ const-exp 7",
    ]


def test_names_stay_beside_their_constructor_and_a_list_is_a_node(eopl):
    finished = eopl("parse", "--view", "tree", "--ascii", "-e", "let a = 1 b = x in a")
    assert finished.out.splitlines() == [
        "let-exp (a b)",
        "|- (list of 2)",
        "|  |- const-exp 1",
        "|  `- var-exp x",
        "`- var-exp a",
    ]


def test_a_deep_tree_goes_on_in_numbered_trees_and_loses_no_node(eopl):
    program = "-(" * 3000 + "x" + ",1)" * 3000
    text = eopl("parse", "--view", "tree", "--width", 40, "-e", program).out
    references = re.findall(r"\.\.\. tree (\d+)", text)
    assert references == re.findall(r"^Tree (\d+)$", text, re.M)
    assert text.count("diff-exp") - len(references) == text.count("const-exp 1") == 3000
    assert max(map(len, text.splitlines())) <= 40
