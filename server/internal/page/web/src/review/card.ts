// One thread, with what this link may do to it.
import type { Editor } from "../editor/editor";
import type { Action, Remark, Role, Thread } from "../engine/messages";
import { askAtLength } from "../ui/dialogs";
import { avatar, button, type Child, element, fill, watcher } from "../ui/dom";
import { capital, count, excerpt, when } from "../ui/words";
import { Form } from "./form";

export class Card {
	readonly dom = element("article", { class: "card" });
	private readonly body = element("div");
	private readonly changed = watcher<[Partial<Thread>, Role]>();
	private readonly reply: Form;

	/** With quoting, it stands apart from its words, and so repeats them. */
	constructor(
		private readonly editor: Editor,
		public thread: Thread,
		private readonly quoting: boolean,
	) {
		const post = (value: string) => !editor.ask({ do: "reply", ids: [thread.id], value }).problem;
		this.reply = new Form("Reply", post, () => quoting || editor.view.focus());
		fill(this.dom, this.body, this.reply.dom);
	}

	/** Whether a reply is being written. */
	get busy(): boolean {
		return this.reply.field.value !== "" && !this.reply.dom.hidden;
	}

	show(thread: Thread, role: Role): void {
		this.thread = thread;
		if (!this.changed([{ ...thread, words: undefined, added: undefined }, role])) return;
		this.dom.setAttribute("aria-label", `${capital(thread.kind)} by ${thread.author.name}`);
		this.dom.dataset.kind = thread.kind;
		this.dom.classList.toggle("closed", thread.status !== "open");
		this.reply.dom.hidden = role === "view" || thread.status !== "open";
		fill(
			this.body,
			this.remark(thread, this.substance(thread)),
			...(thread.replies ?? []).map((reply) => this.remark(reply)),
			element("div", { class: "actions" }, ...this.decisions(thread, role)),
		);
	}

	private act(label: string, action: Action, id: string, value?: string, name?: string): HTMLElement {
		const run = () => {
			this.editor.ask({ do: action, ids: [id], value });
			if (!this.quoting) this.editor.view.focus();
		};
		return button(label, run, { class: name });
	}

	private remark(remark: Remark, substance: Child[] = []): HTMLElement {
		const reword = async () => {
			const value = await askAtLength("Edit your comment", "Comment", remark.text);
			if (value) this.editor.ask({ do: "reword", ids: [remark.id], value });
		};
		const collision = remark === this.thread && this.thread.kind === "collision";
		const name = element("b", { dir: "auto" }, collision ? "Changed by two people" : remark.author.name);
		const own = remark.mine && !collision && this.thread.status === "open";
		return element(
			"div",
			{ class: "remark" },
			element(
				"div",
				{ class: "byline" },
				!collision && avatar(remark.author),
				name,
				element("time", {}, when(remark.time)),
				remark.unseen && element("mark", {}, "new"),
			),
			...substance,
			remark.text !== "" && element("p", { dir: "auto" }, remark.text),
			own && element("div", { class: "own" }, remark.text !== "" && button("Edit", reword), this.act("Withdraw", "withdraw", remark.id)),
		);
	}

	private substance(thread: Thread): Child[] {
		const { kind, quote, replacement, formats, sides = [], trouble, status, author } = thread;
		const words = (tag: "del" | "ins" | "q", text = "") => text !== "" && element(tag, { class: `by-${author.colour}`, dir: "auto" }, excerpt(text));
		const state = (trouble || status !== "open") && element("p", { class: "quiet" }, `${capital(trouble ?? status)}.`);
		if (kind === "collision") {
			return [...sides.map((side) => element("p", { class: "side" }, element("b", {}, side.author), words("q", side.text) || "deleted this")), state];
		}
		if (kind === "comment") return [(this.quoting || Boolean(trouble)) && element("blockquote", { dir: "auto" }, excerpt(quote)), state];
		if (formats) return [element("p", {}, `${capital(formats)}: `, words("q", quote)), state];
		if (thread.cells && !quote)
			return [element("p", {}, `Add ${count(thread.cells, "cell")} `, words("ins", replacement?.replaceAll("\n", " ").trim())), state];
		const verb = quote && replacement ? "Replace " : quote ? "Delete " : "Add ";
		return [element("p", {}, verb, words("del", quote), verb === "Replace " && " with ", words("ins", replacement)), state];
	}

	private decisions({ id, kind, status, trouble, sides = [] }: Thread, role: Role): Child[] {
		const allowed = role === "edit" || (role === "comment" && kind === "comment");
		if (!allowed) return [];
		if (status !== "open") return [(status === "resolved" || status === "rejected") && this.act("Reopen", "reopen", id)];
		if (kind === "comment") return [this.act("Resolve", "resolve", id)];
		if (kind === "suggestion") return [this.act("Reject", "resolve", id), !trouble && this.act("Accept", "accept", id, "", "primary")];
		const keep = sides.map((side, i) => this.act(`Keep ${side.author}’s`, "settle", id, i === 0 ? "first" : "second"));
		return [...keep, this.act("Keep both", "settle", id, "both")];
	}
}
