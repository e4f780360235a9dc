import { type EditorView, WidgetType } from "@codemirror/view";
import type { Item } from "../engine/messages";
import { ask } from "../ui/dialogs";
import { element } from "../ui/dom";
import type { Editor } from "./editor";

/** A list's marker, where there is no line of its own to draw it. */
export class Marker extends WidgetType {
	constructor(readonly words: string) {
		super();
	}

	override eq(other: Marker): boolean {
		return this.words === other.words;
	}

	toDOM(): HTMLElement {
		return element("span", { class: "marker" }, `${this.words} `);
	}
}

/** A task's box. */
export class Box extends WidgetType {
	constructor(
		readonly editor: Editor,
		readonly done: boolean,
	) {
		super();
	}

	override eq(other: Box): boolean {
		return this.done === other.done;
	}

	toDOM(view: EditorView): HTMLElement {
		const box = element("span", { class: "box", role: "img", "aria-label": this.done ? "Done" : "To do", "data-done": String(this.done) });
		box.addEventListener("mousedown", (event) => {
			event.preventDefault();
			view.dispatch({ selection: { anchor: view.posAtDOM(box) } });
			this.editor.command({ do: "paragraphs", key: "tick" });
		});
		return box;
	}
}

const addresses = new Map<string, string>(); // of pictures, by their hashes

function addressOf(editor: Editor, hash: string): string | undefined {
	const data = addresses.has(hash) ? undefined : editor.visit.do({ do: "picture", value: hash }).data;
	if (data) addresses.set(hash, URL.createObjectURL(new Blob([data], { type: "image/png" }))); // a browser goes by the bytes, and never runs these
	return addresses.get(hash);
}

/** A footnote's mark, a picture, a page break or the contents. */
export class ObjectWidget extends WidgetType {
	private readonly address: string | undefined;
	private readonly key: string;

	constructor(
		readonly editor: Editor,
		readonly item: Item,
	) {
		super();
		this.address = item.picture && addressOf(editor, item.picture);
		this.key = JSON.stringify([{ ...item, at: 0 }, this.address]);
	}

	override eq(other: ObjectWidget): boolean {
		return this.key === other.key;
	}

	override ignoreEvent(): boolean {
		return this.item.kind === "note" || this.address !== undefined;
	}

	toDOM(view: EditorView): HTMLElement {
		const { kind, label, width, headings = [] } = this.item;
		if (kind === "note") return this.mark(view);
		if (kind === "contents") {
			const entries = headings.map(({ level, words }) => element("span", { class: `level-${level}` }, words));
			return element("span", { class: "contents" }, element("b", {}, "Contents"), ...entries);
		}
		if (kind !== "picture") return element("span", { class: "page-break" }, "Page break");
		if (!this.address) return element("span", { class: "absent" }, `Picture: ${label}`);
		const picture = element("img", { src: this.address, alt: label, title: label, class: "picture", draggable: "false" });
		if (width) picture.style.width = `${width}pt`;
		picture.addEventListener("load", () => view.requestMeasure());
		picture.addEventListener("mousedown", async (event) => {
			event.preventDefault();
			const anchor = view.posAtDOM(picture);
			view.dispatch({ selection: { anchor, head: anchor + 1 } });
			view.focus();
			const value = event.detail === 2 && !view.state.readOnly ? await ask("Picture", "Describe it, for those who cannot see it", label) : undefined;
			if (value !== undefined) this.editor.command({ do: "set", key: "picture.text", value });
		});
		return picture;
	}

	private mark(view: EditorView): HTMLElement {
		const mark = element("sup", { class: "note-mark", title: "Go to the footnote" }, this.item.label);
		mark.addEventListener("mousedown", (event) => {
			event.preventDefault();
			view.dispatch({ selection: { anchor: view.posAtDOM(mark) + 1 } });
			this.editor.command({ do: "to-note" });
		});
		return mark;
	}
}
