// The document's name, the link's rights, the state of the connection, and the menu.
import type { Editor } from "../editor/editor";
import type { Role, Share } from "../engine/messages";
import { aboutQuire, dialog } from "../ui/dialogs";
import { element, watcher } from "../ui/dom";
import { type Entry, menu } from "../ui/menu";
import { askName } from "../ui/name";
import type { Notices } from "../ui/notices";
import { capital, count, shortcut } from "../ui/words";
import { download } from "./download";
import type { Tree } from "./tree";

const rights: Record<Role, [string, string]> = {
	edit: ["Can edit", "This link can change the text, comment, and accept suggestions."],
	comment: ["Can comment", "This link can comment, and what you type is a suggestion."],
	view: ["View only", "This link can only read."],
};

export class Header {
	readonly title = element("h1", { dir: "auto" });
	readonly rights = element("span", { class: "rights" });
	readonly state = element("span", { class: "state" });
	readonly menu = menu("more", "Menu", () => this.entries());
	private unsent = 0;

	constructor(
		private readonly editor: Editor,
		private readonly tree: Tree,
		private readonly notices: Notices,
		private readonly name: string,
		private readonly forget: () => void,
	) {
		const changed = watcher<(string | number)[]>();
		editor.listen(({ share }) => {
			this.unsent = share.unsent;
			if (changed([this.fileName(), share.state, share.reason, share.state === "offline" ? share.unsent : 0])) this.draw(share);
		});
		addEventListener("beforeunload", (event) => {
			if (!editor.visit.store.keeps && this.state.dataset.state !== "synced" && this.state.dataset.state !== "stopped") event.preventDefault();
		});
	}

	private fileName(): string {
		return this.tree.path()?.split("/").at(-1) ?? this.editor.opened?.name ?? "";
	}

	private draw({ folder, role, state, unsent, reason }: Share): void {
		this.title.textContent = this.fileName() || folder || "Untitled";
		document.title = `${this.title.textContent} – Quire`;
		[this.rights.textContent, this.rights.title] = rights[role];
		this.rights.hidden = state === "stopped";
		this.state.textContent = this.state.dataset.state = state;
		const kept = this.editor.visit.store.keeps ? "is kept here, and sent" : "is sent, if this tab stays open,";
		const next = role === "view" ? "The page keeps trying." : `What you write ${kept} when it is back.`;
		if (state === "offline") this.notices.show("connection", `${capital(reason)}. ${next}${unsent ? ` ${count(unsent, "change")} to send.` : ""}`);
		else if (reason && state === "sending") this.notices.show("connection", `Not sent yet: ${reason}. The page keeps trying.`);
		else this.notices.hide("connection");
	}

	private entries(): Entry[] {
		const from = this.fileName();
		const saveAs = (label: string, to: string): Entry => ({ label, act: () => download(this.editor, from, to, (words) => this.notices.say(words)) });
		const stem = from.replace(/(.)\.[^.]*$/, "$1");
		const rename = async () => (await askName(this.name)) !== this.name && location.reload();
		const saving = [
			saveAs("Download", from),
			saveAs("Export to Word", `${stem}.docx`),
			saveAs("Export to HTML", `${stem}.html`),
			saveAs("Export to Markdown", `${stem}.md`),
			{ label: "Print", act: () => print(), keys: shortcut("Ctrl+P") },
			null,
		];
		return [
			...(this.editor.opened ? saving : []),
			{ label: "Change your name", act: rename },
			{ label: "Get Quire", act: () => dialog("Get Quire", [aboutQuire()], "Close") },
			{ label: "Forget this document", act: () => this.confirmForget() },
		];
	}

	private async confirmForget(): Promise<void> {
		const what = "This clears the document and your name from this browser. Everyone else keeps it. The link may stay in the browser's history.";
		const unsent = this.unsent > 0 ? count(this.unsent, "change") : this.state.dataset.state !== "synced" && "Your latest comments";
		const warning = unsent && element("p", { class: "warning" }, `${unsent} may not have reached the relay, and would be lost.`);
		if (await dialog("Forget this document?", [element("p", {}, what), warning], "Forget", "Cancel")) this.forget();
	}
}
