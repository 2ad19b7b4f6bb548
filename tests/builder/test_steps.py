"""Which steps a build runs."""

import pytest

from recipes.steps import Recipe, Step, build


class Kitchen:
    """Steps that each write what `says` holds for them, and fail if that is None."""

    def __init__(self, folder):
        self.folder, self.says, self.ran = folder, {}, []
        steps = [self.step("rare", on_request=True), self.step("a"), self.step("b")]
        self.recipe = Recipe("toy", ["nothing"], [*steps, self.step("c", needs=["a"])])

    def step(self, name, **options):
        def run():
            self.ran.append(name)
            (self.folder / name).write_text(self.says.get(name, name))

        return Step(name, run, [self.folder / name], **options)

    def build(self, *names):
        self.ran = []
        build(self.recipe, names)
        return self.ran


@pytest.fixture
def kitchen(pin, tmp_path):
    return Kitchen(tmp_path)


def test_a_file_that_the_builder_did_not_make_is_not_done(kitchen):
    (kitchen.folder / "a").write_text("a")
    assert kitchen.build() == ["a", "b", "c"]
    assert kitchen.build() == []


def test_a_build_goes_on_from_the_step_that_failed(kitchen):
    kitchen.says["b"] = None
    with pytest.raises(TypeError):
        kitchen.build()
    del kitchen.says["b"]
    assert kitchen.build() == ["b", "c"]


@pytest.mark.parametrize(("name", "outdated"), [("a", ["b", "c"]), ("b", []), ("rare", ["a", "b"])])
def test_a_new_output_outdates_the_steps_that_need_it(kitchen, name, outdated):
    kitchen.build()
    kitchen.says[name] = "new"
    assert kitchen.build(name) == [name]
    assert kitchen.build() == outdated


def test_a_changed_output_is_made_again_and_outdates_nothing(kitchen):
    kitchen.build()
    (kitchen.folder / "a").write_text("spoiled")
    assert kitchen.build() == ["a"]


def test_a_new_pin_outdates_every_step_and_a_new_credit_none(kitchen, pin):
    kitchen.build()
    pin("nothing", credit="Others")
    assert kitchen.build() == []
    pin("nothing", version="2")
    assert kitchen.build() == ["a", "b", "c"]


def test_mistakes_are_named(kitchen, pin, tmp_path):
    with pytest.raises(SystemExit, match=r"no step d\. Choose from rare, a, b, c"):
        kitchen.build("d")
    with pytest.raises(SystemExit, match="idle did not write"):
        build(Recipe("toy", [], [Step("idle", list, [tmp_path / "never"])]))
    pin("nothing", repository="a/b", files={"a.txt": {"checksum": "none"}})
    with pytest.raises(SystemExit, match="nothing: run `python -m recipes fetch`"):
        kitchen.build()
    assert kitchen.ran == []
