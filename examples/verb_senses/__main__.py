"""Learn senses from SemCor and frames from GUM, then score the models or label sentences."""

import argparse
import json
import sys
from collections.abc import Iterator

from spacy.tokens import Doc

from examples.verb_senses.corpora import CorpusError, find, read_gum, read_semcor, split
from examples.verb_senses.joint import TASKS, JointModel
from examples.verb_senses.mentions import Mentions, collect, known_forms, make_pipeline
from examples.verb_senses.scoring import SYSTEMS, accuracy_table, judge, verb_table
from examples.verb_senses.tuning import SETTINGS, tune


def main(arguments: list[str] | None = None) -> None:
    """Run the command. Results go to standard output, and progress to standard error."""
    parser = argparse.ArgumentParser("python -m examples.verb_senses", description=__doc__)
    parser.add_argument("sentences", nargs="*", help="label the known verbs of these sentences")
    parser.add_argument("--json", action="store_true", help="print the results as JSON")
    options = parser.parse_args(arguments)
    try:
        print(run(options.sentences, options.json))
    except CorpusError as error:
        sys.exit(f"error: {error}")


def run(sentences: list[str], as_json: bool) -> str:
    """Train on the training parts. Return the sentences' labels, or with none, the test scores."""
    semcor, gum = find("semcor3.0.tar.xz", "semcor3.0"), find("gum")
    print("Reading and chunking SemCor and GUM.", file=sys.stderr)
    parts = {"frame": split(read_gum(gum)), "sense": split(read_semcor(semcor))}
    nlp, forms = make_pipeline(), known_forms(parts["sense"].training)
    training = {task: collect(nlp, parts[task].training, forms) for task in TASKS}

    if sentences:
        model = JointModel(training, SETTINGS)
        found = [row for doc in nlp.pipe(sentences) for row in label(doc, model, forms)]
        lines = "\n".join("\t".join(row.values()) for row in found)
        return json.dumps(found) if as_json else lines or "None of the known verbs was found."

    print("Choosing the weights by cross-validation.", file=sys.stderr)
    settings = tune(training)
    model = JointModel(training, settings)
    test = {task: collect(nlp, parts[task].test, forms) for task in TASKS}
    test = {task: mentions.where(mentions.verbs != "") for task, mentions in test.items()}
    right = {task: judge(model, task, test[task], settings) for task in TASKS}
    if as_json:
        return json.dumps(
            {task: dict(zip(SYSTEMS, right[task].mean(axis=1), strict=True)) for task in TASKS}
        )
    sections = [
        f"Accuracy on {len(model.tables)} verbs. Each p compares a system with the one before.",
        accuracy_table(right, test),
        "Weights: " + ", ".join(f"{name} = {value:g}" for name, value in settings.items()),
    ]
    if "begin" in model.tables:
        sections += ["The learned P(sense, frame), in percent.", verb_table(model, "begin")]
    return "\n\n".join(sections)


def label(doc: Doc, model: JointModel, forms: dict[str, str]) -> Iterator[dict[str, str]]:
    """Yield the word, sense and frame of each known verb. A verb is a word of a VP chunk."""
    for chunk in doc.spans["chunks"]:
        for token in chunk:
            if chunk.label_ == "VP" and (verb := forms.get(token.lower_)):
                mention = Mentions.of(doc, [(token.i, verb, "")])
                questions = [model.question(task, verb, mention) for task in TASKS]
                yield {"word": token.text} | {q.task: q.answers(SETTINGS)[0] for q in questions}


if __name__ == "__main__":
    main()
