import re
from pathlib import Path


def test_the_librarys_example_prints_what_its_page_says(capsys):
    page = (Path(__file__).parents[2] / "docs/library.md").read_text()
    code, printed = re.findall(r"^```\w+\n(.*?)^```$", page, re.MULTILINE | re.DOTALL)
    exec(code, {})
    assert capsys.readouterr().out == printed
