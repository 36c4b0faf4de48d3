"""The differential check: our answer against stock's."""

from .pages import as_seen, parse


def assert_same_listing(ours, stock, path, headers=None, may_be_names_only=False):
    """Returns the rows. `may_be_names_only` says that the configuration asks for the <ul> layout."""
    answer, oracle = ours.get(path, headers), stock.get(path, headers)
    assert answer.status == oracle.status, path
    if answer.status != 200:
        return []
    parse(answer)
    seen, expected = as_seen(answer.body), as_seen(oracle.body)
    if seen.layout == "ul":
        assert may_be_names_only or "F=0" in path, path
    elif expected.layout != "table":
        # Where stock has <pre>, or <ul> for want of options, ours is stock's table.
        expected = as_seen(stock.get(path + (";F=2" if "?" in path else "?F=2"), headers).body)
        assert expected.layout == "table", path
        expected.headings = seen.headings
    for row, expected_row in zip(seen.rows, expected.rows):
        # Built-in icons stand in for httpd's own, and need no image where stock has none.
        if row.get("") and row[""]["src"].startswith("data:"):
            assert not expected_row[""] or expected_row[""]["src"].startswith("/icons/")
            row[""] = expected_row[""] and {**row[""], "src": expected_row[""]["src"]}
    assert seen == expected, path
    return seen.rows
