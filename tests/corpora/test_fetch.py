import shutil
import socket
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
import yaml

from pitchspell import PitchspellError, PitchspellWarning
from pitchspell.corpora import fetch, git
from pitchspell.corpora.corpus import Corpus
from pitchspell.corpora.fetch import Store
from pitchspell.study.planning.config import load


@pytest.fixture
def corpus(tiny_repository):
    return Corpus("tiny", **tiny_repository)


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setattr(fetch, "RETRY_PAUSES", (0, 0))
    return Store([tmp_path / "mirror"], tmp_path / "cache")


def test_only_the_named_paths_are_fetched_and_then_come_from_the_cache(corpus, store):
    folder = store.obtain(corpus)
    assert sorted(path.name for path in folder.iterdir()) == ["opd", "opnd-m from nts", "opnd-m-noisy"]
    assert store.obtain(replace(corpus, repository="/gone")) == folder


def test_without_paths_every_readable_file_of_a_repository_is_taken(corpus, store, root):
    entry = {"repository": corpus.repository, "commit": corpus.commit}
    entry["digest"] = Corpus("whole").digest_of(Path(corpus.repository))
    shipped = yaml.safe_load("\n".join(file.read_text() for file in root.glob("config/*.yaml")))
    shipped["corpora"]["whole"] = entry
    whole = load(shipped, root / "workflow/schemas/config.schema.yaml").corpora["whole"]
    assert len(whole.movement_files(store.obtain(whole))) == 9


def test_the_users_line_end_setting_does_not_change_the_files(corpus, store, monkeypatch):
    for name, value in {"COUNT": "1", "KEY_0": "core.autocrlf", "VALUE_0": "true"}.items():
        monkeypatch.setenv(f"GIT_CONFIG_{name}", value)
    assert corpus.digest_of(store.obtain(corpus)) == corpus.digest


def test_a_fetch_from_within_a_hook_leaves_the_callers_repository_alone(corpus, store, tmp_path, monkeypatch):
    caller = tmp_path / "caller"
    subprocess.run(["git", "init", "--quiet", caller], check=True)
    before = {path: path.read_bytes() for path in caller.rglob("*") if path.is_file()}
    for name, path in {"DIR": ".git", "INDEX_FILE": ".git/index", "OBJECT_DIRECTORY": ".git/objects"}.items():
        monkeypatch.setenv(f"GIT_{name}", str(caller / path))
    assert corpus.digest_of(store.obtain(corpus)) == corpus.digest
    assert {path: path.read_bytes() for path in caller.rglob("*") if path.is_file()} == before


def test_the_users_hooks_hash_and_lazy_fetching_do_not_matter(corpus, store, tmp_path, monkeypatch):
    (tmp_path / "post-checkout").write_text("#!/bin/sh\nexit 1\n")
    (tmp_path / "post-checkout").chmod(0o755)
    settings = (
        f"[core]\nhooksPath = {tmp_path}\n[uploadpack]\nallowFilter = true\nallowAnySHA1InWant = true\n"
    )
    (tmp_path / ".gitconfig").write_text(settings)
    for name, value in {
        "HOME": str(tmp_path),
        "GIT_DEFAULT_HASH": "sha256",
        "GIT_NO_LAZY_FETCH": "1",
    }.items():
        monkeypatch.setenv(name, value)
    assert corpus.digest_of(store.obtain(corpus)) == corpus.digest


@pytest.mark.parametrize(
    ("version", "can_filter"), [("2.12.2", "false"), ("2.27.0", 'grep -qi partialclone "$6/.git/config"')]
)
def test_old_git_is_asked_only_for_what_it_can_do(corpus, store, tmp_path, monkeypatch, version, can_filter):
    (tmp_path / "git").write_text(
        f"""#!/bin/sh
        case "$*" in
            *--version) echo git version {version}; exit;;
            *--filter*) {can_filter} || exit 128;;
        esac
        exec "{shutil.which("git")}" "$@"
        """
    )
    (tmp_path / "git").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    assert corpus.digest_of(store.obtain(corpus)) == corpus.digest


def test_a_pattern_may_begin_with_a_dot(corpus, store):
    dotted = replace(corpus, paths=[f"./{path}" for path in corpus.paths])
    assert list(dotted.movement_files(store.obtain(dotted))) == ["bach1", "bach2", "haydn1"]


def test_a_pattern_that_selects_nothing_is_named(corpus, store):
    for wrong in (
        replace(corpus, paths=["kern/*"]),
        Corpus("mine", folder=corpus.repository, paths=["kern/*"]),
    ):
        with pytest.raises(PitchspellError, match=r"the pattern 'kern/\*' selects no file"):
            store.obtain(wrong)


def test_one_slow_answer_does_not_drop_a_corpus(corpus, store, monkeypatch):
    real = git._git

    def slow_once(*_, **__):
        monkeypatch.setattr(git, "_git", real)
        raise PitchspellError("git got no answer")

    monkeypatch.setattr(git, "_git", slow_once)
    store.check(corpus)
    assert git._git is real


def test_a_wrong_digest_is_refused_and_nothing_is_kept(corpus, store):
    with pytest.raises(PitchspellError, match=f"have the digest {corpus.digest}, not 00"):
        store.obtain(replace(corpus, digest="00"))
    assert not any(path.is_dir() for path in store.cache.iterdir())


def test_an_unreachable_repository_is_tried_three_times(corpus, store, tmp_path):
    gone = replace(corpus, repository=str(tmp_path / "gone"))
    with pytest.raises(PitchspellError, match=r"cannot be fetched.*PITCHSPELL_MIRROR"):
        store.check(gone)
    with pytest.warns(PitchspellWarning, match="trying again") as retries, pytest.raises(PitchspellError):
        store.obtain(gone)
    assert len(retries) == 2
    assert not any(path.is_dir() for path in store.cache.iterdir())


def test_a_server_that_never_answers_times_out(monkeypatch):
    monkeypatch.setattr(git, "PROBE_SECONDS", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as server, pytest.raises(PitchspellError, match="no answer"):
        git.probe(f"git://127.0.0.1:{server.getsockname()[1]}/corpus")


@pytest.mark.parametrize("repository", ["https://example.invalid/corpus", "git@example.invalid:corpus"])
def test_offline_forbids_the_network(corpus, store, repository, monkeypatch):
    monkeypatch.setattr(git, "_git", lambda *_, **__: pytest.fail("git was called"))
    for attempt in (store.check, store.obtain):
        with pytest.raises(PitchspellError, match="PITCHSPELL_OFFLINE is set"):
            attempt(replace(corpus, repository=repository))


def test_a_mirror_serves_in_place_of_the_repository_unless_it_is_damaged(corpus, store):
    mirrored = shutil.copytree(corpus.repository, store.mirrors[0] / "tiny")
    gone = replace(corpus, repository="/gone")
    shutil.rmtree(store.obtain(gone))
    (mirrored / "opd" / "bach1.opd").unlink()
    with pytest.raises(PitchspellError, match="do not match the digest"):
        store.check(gone)


def test_a_damaged_cache_is_replaced(corpus, store):
    file = store.obtain(corpus) / "opd" / "bach1.opd"
    whole = file.read_bytes()
    file.write_bytes(whole[:20])
    with pytest.warns(PitchspellWarning, match="getting them afresh"):
        store.obtain(corpus)
    assert file.read_bytes() == whole


def test_a_hidden_file_does_not_spoil_the_digest(corpus, store):
    folder = store.obtain(corpus)
    (folder / "opd" / ".DS_Store").write_text("a file manager was here")
    assert corpus.digest_of(folder) == corpus.digest


def test_a_failure_that_no_probe_foresees_leaves_the_corpus_out_of_the_next_run(corpus, store):
    wrong = replace(corpus, digest="00")
    store.check(wrong)
    with (
        pytest.raises(PitchspellError, match="Run again to go on without it"),
        store.remembering_failure(wrong),
    ):
        store.obtain(wrong)
    with pytest.raises(PitchspellError, match="stays left out until its entry changes"):
        store.check(wrong)
    store.check(corpus)


def test_a_missing_local_folder_is_named(store):
    with pytest.raises(PitchspellError, match="mine: nowhere is not a folder"):
        store.check(Corpus("mine", folder="nowhere"))


def test_the_configured_digests_are_those_of_the_mirror(root, mirror):
    store = Store([mirror], Path("no cache"))
    for name, entry in yaml.safe_load((root / "config" / "corpora.yaml").read_text())["corpora"].items():
        if name != "asap-scores":  # it shares the folder's name with asap, and needs a second mirror
            assert store.check(Corpus(name, **entry)) is None
