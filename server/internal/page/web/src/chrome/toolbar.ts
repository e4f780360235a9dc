import { openSearchPanel } from "@codemirror/search";
import { insertPicture } from "../editor/clipboard";
import type { Editor } from "../editor/editor";
import { editLink } from "../editor/prose";
import type { Here, Request, Role } from "../engine/messages";
import type { Margin } from "../review/margin";
import { element, fill, watcher } from "../ui/dom";
import { type Icon, iconButton } from "../ui/icons";
import { type Entry, menu, step } from "../ui/menu";
import { capital, shortcut } from "../ui/words";

export class Toolbar {
	readonly dom = element("div", { class: "toolbar", role: "toolbar", "aria-label": "Editing" });
	private watchers: ((here: Here) => void)[] = [];

	constructor(
		private readonly editor: Editor,
		private readonly margin: Margin,
		private readonly say: (words: string) => void,
	) {
		const changed = watcher<Here>();
		let last: Here | undefined;
		editor.listen(({ opened, share, here }) => {
			if (opened) this.build(opened.rich, share.role);
			last = here ? { ...here, line: { ...here.line, from: 0, to: 0 } } : last;
			if (last && (changed(last) || opened)) for (const watch of this.watchers) watch(last);
		});
		this.dom.addEventListener("keydown", (event) => step(this.dom, event, "ArrowLeft", "ArrowRight"));
		this.dom.addEventListener("focusin", ({ target }) => this.stopAt(target));
		// The text keeps the focus, and a phone its keyboard.
		this.dom.addEventListener("mousedown", (event) => event.target instanceof HTMLSelectElement || event.preventDefault());
	}

	private build(rich: boolean, role: Role): void {
		const find = iconButton("find", "Find", () => openSearchPanel(this.editor.view), "Ctrl+F");
		const comment = iconButton("comment", "Add a comment", () => this.margin.compose(), "Ctrl+Alt+M");
		const history = [this.tool("undo", "Undo", { do: "undo" }, "Ctrl+Z"), this.tool("redo", "Redo", { do: "redo" }, "Ctrl+Y")];
		this.watchers = [];
		const groups =
			role === "view" ? [[find]] : [[comment, ...history], ...(rich ? this.formats() : []), [find], role === "edit" ? [this.mode()] : []];
		fill(this.dom, ...groups.filter((group) => group.length > 0).map((group) => element("div", { class: "group" }, ...group)));
		this.stopAt(this.dom.querySelector("button"));
	}

	// Tab stops once in the toolbar, and the arrows move within it.
	private stopAt(stop: EventTarget | null): void {
		for (const control of this.dom.querySelectorAll<HTMLElement>("button, select")) control.tabIndex = control === stop ? 0 : -1;
	}

	private tool(name: Icon, label: string, request: Request, keys: string, pressed?: (here: Here) => boolean): HTMLElement {
		const tool = iconButton(name, label, () => this.editor.command(request), keys);
		if (pressed) this.watchers.push((here) => tool.setAttribute("aria-pressed", String(pressed(here))));
		return tool;
	}

	private entry(label: string, request: Request, keys?: string): Entry {
		return { label, act: () => this.editor.command(request), keys: keys && shortcut(keys) };
	}

	private formats(): HTMLElement[][] {
		const toggle = (key: "bold" | "italic" | "underline", keys: string) =>
			this.tool(key, capital(key), { do: "toggle", key, value: "on" }, keys, ({ on }) => on?.includes(key) ?? false);
		const list = (name: Icon, label: string, value: string, keys: string) =>
			this.tool(name, label, { do: "paragraphs", key: "list", value }, keys, ({ line }) => line.list === value && !line.task);
		const table = menu("table", "Table", () => this.tableEntries());
		this.watchers.push(({ line }) => table.toggleAttribute("disabled", !line.cell));
		return [
			[this.styles()],
			[
				toggle("bold", "Ctrl+B"),
				toggle("italic", "Ctrl+I"),
				toggle("underline", "Ctrl+U"),
				menu("text", "More formats", () => this.textEntries()),
				iconButton("link", "Link", () => editLink(this.editor), "Ctrl+K"),
			],
			[
				list("bullets", "Bullet list", "bullet", "Ctrl+Shift+8"),
				list("numbers", "Numbered list", "number", "Ctrl+Shift+7"),
				this.tool("tasks", "Task list", { do: "paragraphs", key: "tasks" }, "Ctrl+Shift+9", ({ line }) => Boolean(line.task)),
				menu("align", "Align and indent", () => this.paragraphEntries()),
			],
			[menu("insert", "Insert", () => this.insertEntries()), table],
		];
	}

	private styles(): HTMLElement {
		const select = element("select", { "aria-label": "Style" });
		const changed = watcher<string[]>();
		select.addEventListener("change", () =>
			this.editor.command({ do: "paragraphs", key: "style", value: select.value === "body" ? "" : select.value }),
		);
		this.watchers.push(({ styles, line }) => {
			if (changed(styles))
				fill(select, ...styles.map((value) => element("option", { value }, capital(value).replace(/^Heading(\d)$/, "Heading $1"))));
			select.value = line.style ?? "body";
		});
		return select;
	}

	private mode(): HTMLElement {
		const select = element("select", { "aria-label": "Mode" }, element("option", {}, "Editing"), element("option", {}, "Suggesting"));
		select.selectedIndex = Number(this.editor.suggesting);
		select.addEventListener("change", () => {
			this.editor.suggesting = select.selectedIndex === 1;
			this.editor.command({ do: "select" });
		});
		return select;
	}

	private textEntries(): Entry[] {
		return [
			this.entry("Strike through", { do: "toggle", key: "strike", value: "on" }, "Ctrl+Shift+X"),
			this.entry("Code", { do: "toggle", key: "code", value: "on" }, "Ctrl+E"),
			this.entry("Superscript", { do: "toggle", key: "script", value: "super" }),
			this.entry("Subscript", { do: "toggle", key: "script", value: "sub" }),
			null,
			this.entry("Highlight", { do: "toggle", key: "highlight", value: "yellow" }),
			...["red", "green", "blue"].map((value) => this.entry(capital(value), { do: "toggle", key: "colour", value })),
			null,
			this.entry("Clear formatting", { do: "paragraphs", key: "clear" }, "Ctrl+\\"),
		];
	}

	private paragraphEntries(): Entry[] {
		return [
			...["left", "centre", "right", "justify"].map((value) => this.entry(capital(value), { do: "paragraphs", key: "align", value })),
			null,
			this.entry("Indent", { do: "paragraphs", key: "indent" }, "Ctrl+]"),
			this.entry("Outdent", { do: "paragraphs", key: "outdent" }, "Ctrl+["),
		];
	}

	private insertEntries(): Entry[] {
		const picture = () => {
			const chooser = element("input", { type: "file", accept: "image/*" });
			chooser.addEventListener("change", () => chooser.files?.[0] && insertPicture(this.editor, chooser.files[0], this.say));
			chooser.click();
		};
		return [
			this.entry("Table", { do: "insert", key: "table" }),
			{ label: "Picture", act: picture },
			this.entry("Footnote", { do: "insert", key: "note" }, "Ctrl+Alt+F"),
			this.entry("Page break", { do: "insert", key: "page-break" }),
			this.entry("Table of contents", { do: "insert", key: "contents" }),
		];
	}

	private tableEntries(): Entry[] {
		const change = (label: string, key: string, value?: string) => this.entry(label, { do: "table", key, value });
		return [
			change("Add a row above", "add-row"),
			change("Add a row below", "add-row", "after"),
			change("Add a column to the left", "add-column"),
			change("Add a column to the right", "add-column", "after"),
			null,
			change("Header row, on or off", "header"),
			change("Align this column left", "align"),
			change("Centre this column", "align", "centre"),
			change("Align this column right", "align", "right"),
			null,
			change("Delete this row", "delete-row"),
			change("Delete this column", "delete-column"),
			change("Delete this table", "delete"),
		];
	}
}
