// A folder's files, and who is in each. A folder's entries are made only when it is unfolded.
import type { Editor } from "../editor/editor";
import type { File, Visitor } from "../engine/messages";
import { avatar, button, element, fill, watcher } from "../ui/dom";
import { iconButton } from "../ui/icons";
import type { Notices } from "../ui/notices";
import { save } from "./download";

export class Tree {
	readonly dom = element("nav", { class: "tree", "aria-label": "Files", hidden: "" });
	readonly opener = iconButton("files", "Files", () => this.opener.setAttribute("aria-expanded", String(document.body.classList.toggle("browsing"))));
	private readonly unfolded = new Set<string>();
	private readonly changed = watcher<(string | undefined)[]>();
	private files: File[] = [];
	private byId = new Map<string, File>();
	private people: Visitor[] = [];

	constructor(
		private readonly editor: Editor,
		private readonly notices: Notices,
	) {
		this.opener.classList.add("for-files");
		editor.listen(({ files, share, opened }) => {
			this.dom.hidden = this.opener.hidden = share.folder === "";
			[this.files, this.people] = [files ?? this.files, share.people];
			if (files) this.byId = new Map(files.map((file) => [file.id, file]));
			if (opened) this.reveal(opened.id);
			if (this.changed([editor.opened?.id, ...share.people.flatMap(({ id, file }) => [id, file])]) || files || opened) this.draw();
			if (files && !editor.opened) this.openFirst();
		});
	}

	/** Returns the path of the open file, unless that has been deleted. */
	path(): string | undefined {
		return this.editor.opened && this.byId.get(this.editor.opened.id)?.path;
	}

	private openFirst(): void {
		const texts = this.files.filter(({ binary }) => !binary);
		const wanted = [history.state, ...this.people.map(({ file }) => file)].map((id) => texts.find((file) => file.id === id));
		const first =
			wanted.find(Boolean) ?? texts.find(({ path }) => /^readme/i.test(path)) ?? texts.find(({ path }) => !path.startsWith(".")) ?? texts[0];
		if (first) this.editor.command({ do: "open", value: first.id });
		else this.notices.say("This folder has no text files yet.");
	}

	private reveal(id: string): void {
		history.replaceState(id, ""); // so that a reload opens the same file
		const parts = this.path()?.split("/") ?? [];
		for (let depth = 1; depth < parts.length; depth++) this.unfolded.add(`${parts.slice(0, depth).join("/")}/`);
	}

	private choose({ id, path, binary }: File): void {
		if (binary) {
			const { data } = this.editor.ask({ do: "read", value: id });
			if (data) save(path.slice(path.lastIndexOf("/") + 1), data);
			return;
		}
		if (document.body.classList.contains("browsing")) this.opener.click();
		this.editor.command({ do: "open", value: id });
	}

	private draw(): void {
		if (this.dom.hidden) return;
		const focused = this.dom.querySelector(":focus")?.getAttribute("data-path");
		fill(this.dom, this.list(""));
		if (focused) this.dom.querySelector<HTMLElement>(`[data-path="${CSS.escape(focused)}"]`)?.focus();
		if (this.editor.opened && !this.path()) this.notices.show("deleted", "Someone has deleted this file. If you edit it, it comes back.");
		else this.notices.hide("deleted");
	}

	private visitors(inside: (file: File) => boolean): HTMLElement[] {
		const there = this.people.filter((person) => {
			const file = this.byId.get(person.file);
			return file !== undefined && inside(file);
		});
		return there.map((person) => element("span", { role: "img", "aria-label": `${person.name} is here`, title: person.name }, avatar(person)));
	}

	private list(prefix: string): HTMLElement {
		const inside = this.files.filter(({ path }) => path.startsWith(prefix));
		const folders = new Set(inside.map(({ path }) => path.slice(0, path.indexOf("/", prefix.length) + 1)).filter(Boolean));
		const name = (path: string) => element("span", { class: "label" }, path.slice(prefix.length).replace("/", ""));
		const folderItem = (path: string) => {
			const open = this.unfolded.has(path);
			const fold = () => {
				if (!this.unfolded.delete(path)) this.unfolded.add(path);
				this.draw();
			};
			const entry = button(name(path), fold, { "aria-expanded": String(open), "data-path": path });
			if (!open) entry.append(...this.visitors((file) => file.path.startsWith(path)));
			return element("li", {}, entry, open && this.list(path));
		};
		const fileItem = (file: File) => {
			const current = file.id === this.editor.opened?.id ? "page" : undefined;
			const entry = button(name(file.path), () => this.choose(file), {
				"aria-current": current,
				"data-path": file.path,
				title: file.binary ? "Download" : undefined,
			});
			entry.classList.toggle("quiet", file.binary);
			entry.append(...this.visitors((other) => other === file));
			return element("li", {}, entry);
		};
		return element("ul", {}, ...[...folders].map(folderItem), ...inside.filter(({ path }) => !path.includes("/", prefix.length)).map(fileItem));
	}
}
