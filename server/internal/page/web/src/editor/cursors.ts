// Other people's cursors and selections. The cursors are drawn over the text, so that they disturb no input method.
import { EditorSelection, StateField } from "@codemirror/state";
import { Decoration, EditorView, type LayerMarker, layer, RectangleMarker } from "@codemirror/view";
import type { Visitor } from "../engine/messages";
import { element } from "../ui/dom";
import { answerIn } from "./answered";

const people = StateField.define<Visitor[]>({
	create: () => [],
	update(old, transaction) {
		const now = answerIn(transaction)?.share.people ?? old;
		return JSON.stringify(now) === JSON.stringify(old) ? old : now;
	},
});

class Caret implements LayerMarker {
	constructor(
		readonly person: Visitor,
		readonly box: RectangleMarker,
	) {}

	eq(other: Caret): boolean {
		return this.box.eq(other.box) && this.person.name === other.person.name && this.person.colour === other.person.colour;
	}

	draw(): HTMLElement {
		const caret = element("div", { class: `caret by-${this.person.colour}` }, element("span", {}, this.person.name));
		Object.assign(caret.style, { left: `${this.box.left}px`, top: `${this.box.top}px`, height: `${this.box.height}px` });
		return caret;
	}
}

function carets(view: EditorView): Caret[] {
	return view.state.field(people).flatMap((person) => {
		const heads = (person.selections ?? []).map(({ head }) => head).filter((head) => head >= view.viewport.from && head <= view.viewport.to);
		return heads.flatMap((head) => RectangleMarker.forRange(view, "", EditorSelection.cursor(head))).map((box) => new Caret(person, box));
	});
}

export const cursors = [
	people,
	layer({
		above: true,
		markers: carets,
		update: (update) => update.docChanged || update.viewportChanged || update.startState.field(people) !== update.state.field(people),
	}),
	EditorView.decorations.compute([people], (state) => {
		const marks = state.field(people).flatMap(({ selections = [], colour }) => {
			const ranges = selections.map(({ anchor, head }) => EditorSelection.range(anchor, head)).filter((range) => !range.empty);
			return ranges.map(({ from, to }) => Decoration.mark({ class: `chosen by-${colour}` }).range(from, to));
		});
		return Decoration.set(marks, true);
	}),
];
