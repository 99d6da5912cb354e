"""Runs the SQL, Python and Java blocks of the manual. CONTRIBUTING.md has the rules for them."""

import os
import re
import subprocess
import sys
import textwrap
from typing import NamedTuple

import pytest

from checkout import BUNDLE, EXTENSION, JDK, QUICK_JVM, ROOT, SPARK_HOME, run

README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(
    r"^(?P<skip> *<!-- not run: [^\n]+ -->\n+)? *```(?P<language>\w*)\n(?P<code>.*?)^ *```$",
    re.MULTILINE | re.DOTALL,
)


class Example(NamedTuple):
    language: str
    code: str


def examples(text):
    return [
        Example(block["language"].lower(), textwrap.dedent(block["code"]))
        for block in BLOCK.finditer(text)
        if block["language"].lower() in ("sql", "python", "java") and not block["skip"]
    ]


def examples_in(page, folder):
    """A page's examples, with their paths moved into the folder."""
    return examples(re.sub(r"""(?<=["'`])/(data|tmp)/""", f"{folder}/", page.read_text()))


def run_in_spark(spark, example, names):
    if example.language == "python":
        exec(example.code, names)
    else:
        for statement in re.split(r";[ \t]*(?:--.*)?$", example.code, flags=re.MULTILINE):
            if statement.strip():
                spark.sql(statement).collect()
    for stream in spark.streams.active:
        stream.processAllAvailable()
        stream.stop()


def run_java(example, folder):
    """With only the flags that the page on the Java API calls needed."""
    (folder / "Example.java").write_text(example.code)
    flags = ["--add-opens=java.base/java.nio=ALL-UNNAMED", "--sun-misc-unsafe-memory-access=allow"]
    class_path = f"{BUNDLE}{os.pathsep}{SPARK_HOME}/jars/*"
    run(JDK / "bin/java", QUICK_JVM, *flags, "-cp", class_path, "Example.java", cwd=folder)


def test_finds_blocks_unless_they_are_marked():
    page = (
        "```sql\nSELECT 1\n```\n\n```\nplain\n```\n\n<!-- not run: needs a cluster -->\n"
        "```python\nfail()\n```\n\n- In a list:\n\n  ```Python\n  pass\n  ```\n"
    )

    assert examples(page) == [("sql", "SELECT 1\n"), ("python", "pass\n")]


def test_the_readme_can_be_pasted_into_pyspark_with_the_jar_alone(tmp_path):
    shell = subprocess.run(
        [SPARK_HOME / "bin/pyspark", "--driver-java-options", QUICK_JVM, "--jars", BUNDLE],
        input=examples_in(README, tmp_path)[0].code,
        cwd=tmp_path,
        env=os.environ | {"PYSPARK_DRIVER_PYTHON_OPTS": "-i"},
        capture_output=True,
        text=True,
        timeout=900,
    )

    assert re.search(r"NO\| +1000\|", shell.stdout), shell.stdout + shell.stderr
    assert "Traceback" not in shell.stderr


@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples(page.read_text())], ids=lambda page: page.name
)
def test_examples_run(page, start_spark, tmp_path):
    spark = start_spark({"spark.sql.extensions": EXTENSION})
    names = {"spark": spark}
    if page != README:
        run_in_spark(spark, examples_in(README, tmp_path)[0], names)

    for example in examples_in(page, tmp_path):
        if example.language == "java":
            run_java(example, tmp_path)
        else:
            run_in_spark(spark, example, names)


def test_links_lead_to_files_and_headings():
    for page in [*PAGES, ROOT / "CONTRIBUTING.md", ROOT / "examples/README.md"]:
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name} links to {file}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]
                assert anchor in anchors, f"{page.name} links to {file}#{anchor}"


def test_the_headline_figures_are_those_of_the_benchmarks_page():
    run(sys.executable, "docs/headline.py", "--check")
