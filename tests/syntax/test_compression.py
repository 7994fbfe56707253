"""Compressed files, in and out."""

import bz2
import gzip
import lzma
import resource
import subprocess
from pathlib import Path

import pytest
from support import COMMAND, ROOT

import rifxml

METHODS = {".gz": gzip, ".bz2": bz2, ".xz": lzma}
TRIPLES = b"<urn:a> <urn:p> <urn:b> .\n<urn:b> <urn:p> <urn:c> .\n"
RULE = b"Forall ?x ?y (?y[<urn:q> -> ?x] :- ?x[<urn:p> -> ?y])"
each_method = pytest.mark.parametrize("ending", METHODS)


@each_method
def test_rules_and_data_are_unpacked_whatever_their_names_are(cli, ending):
    pack = METHODS[ending].compress
    first, second = TRIPLES.splitlines(keepends=True)
    files = {
        "r.rifps" + ending: pack(RULE),
        "d.nt": gzip.compress(pack(first) + b"\0" * 4 + pack(second)),
        "plain.nt" + ending: b"<urn:c> <urn:p> <urn:d> .",
    }
    data = "--data", "d.nt", "--data", "plain.nt" + ending
    outcome = cli("infer", "r.rifps" + ending, *data, "--new", "--to", "nt", files=files)
    assert outcome.out.count("<urn:q>") == 3
    assert rifxml.loads(pack(RULE)).to_ps() == rifxml.loads(RULE).to_ps()


@each_method
def test_the_ending_of_the_output_compresses_it(cli, ending):
    files = {"r.rifps": "Group()", "d.nt": TRIPLES}
    for name in "a", "b":
        cli("infer", "r.rifps", "--data", "d.nt", "-o", f"{name}.nt{ending}", files=files)
    written = Path("a.nt" + ending).read_bytes()
    assert METHODS[ending].decompress(written) == TRIPLES
    assert written == Path("b.nt" + ending).read_bytes()
    assert ending != ".gz" or written[4:8] == bytes(4)  # where a time would stand


def test_compressed_rules_are_found_in_a_folder_and_stay_compressed(cli):
    files = {"in/r.rifps.gz": gzip.compress(b"_p( 1 )"), "in/o.xml.gz": gzip.compress(b"<other/>")}
    assert cli("fmt", "in", files=files).status == 0
    assert gzip.decompress(Path("in/r.rifps.gz").read_bytes()) == b"_p(1)\n"


@each_method
def test_a_file_that_is_cut_or_damaged_is_refused_by_name(tmp_path, ending):
    whole, path = METHODS[ending].compress(TRIPLES), tmp_path / "d"
    cut = [whole[:size] for size in range(4, len(whole))]
    flipped = whole[:30] + bytes([whole[30] ^ 255]) + whole[31:]
    for content in *cut, flipped, whole + whole[:3], whole + flipped, whole + b"more":
        path.write_bytes(content)
        with pytest.raises(rifxml.RifError, match=r"\[compression\].* is (cut short|damaged)"):
            rifxml.load(path)


def test_a_file_that_shrank_very_much_is_read_whole(cli):
    files = {"r.rifps": "Group()", "d.nt": gzip.compress(b"#\n" + b" " * 6_000_000 + TRIPLES)}
    assert cli("infer", "r.rifps", "--data", "d.nt", "--to", "nt", files=files).out.count("\n") == 2


@pytest.mark.slow
@each_method
def test_a_file_past_the_bound_is_refused_in_little_memory(write, ending):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (200_000_000, 200_000_000))

    rules = write("r.rifps", "Group()")
    # 1 GB, and for bzip2 100 GB, which a run that went on to the end would not finish.
    (data := rules.with_name("d.nt" + ending)).write_bytes(
        METHODS[ending].compress(b" " * 20_000_000) * (5000 if ending == ".bz2" else 50)
    )
    command = [*COMMAND, "infer", rules, "--data", data]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, preexec_fn=cap)
    assert done.returncode == 1
    assert "expands to more than the limit of 400 MB" in done.stderr
