from eopl_repl.repl.history import EntryHistory


def loaded(path):
    return list(EntryHistory(path).load_history_strings())


def test_the_stored_format_is_a_line_of_json_for_each_entry(tmp_path):
    path = tmp_path / "new" / "history.jsonl"
    EntryHistory(path).store_string("let a = 1\nin a")
    EntryHistory(path).store_string("ρ\udcff")
    assert path.read_bytes() == b'{"entry": "let a = 1\\nin a"}\n{"entry": "\\u03c1\\udcff"}\n'
    assert loaded(path) == ["ρ\udcff", "let a = 1\nin a"]


def test_damaged_lines_are_passed_over_and_left_in_the_file(tmp_path):
    path = tmp_path / "history.jsonl"
    damage = [b"\xff\x00\xfe", b"[1]", b"7", b'{"entry": 7}', b"[" * 100_000, b'{"entry": "cu']
    old = b"\n".join([b'{"entry": "1", "later": true}', *damage])
    path.write_bytes(old)
    EntryHistory(path).store_string("2")
    assert loaded(path) == ["2", "1"]
    assert path.read_bytes().startswith(old)


def test_a_huge_file_gives_its_newest_entries(tmp_path):
    path = tmp_path / "history.jsonl"
    history = EntryHistory(path)
    for entry in ("old", "x" * 3_000_000, "new"):
        history.store_string(entry)
    assert loaded(path) == ["new"]


def test_history_that_cannot_be_saved_still_serves_the_session(tmp_path):
    (tmp_path / "file").write_text("mine")
    history = EntryHistory(tmp_path / "file" / "history.jsonl")
    history.append_string("1")
    assert history.get_strings() == ["1"]
    assert isinstance(history.failure, OSError)
    assert (tmp_path / "file").read_text() == "mine"
