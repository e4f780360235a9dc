// All of a text's threads, closed ones too, in a drawer. It also counts them for the header, and tells of collisions.
import type { Editor } from "../editor/editor";
import type { Role, Thread } from "../engine/messages";
import { button, element, fill, throttled } from "../ui/dom";
import { iconButton } from "../ui/icons";
import type { Notices } from "../ui/notices";
import { count } from "../ui/words";
import { Card } from "./card";
import type { Margin } from "./margin";
import { extentOf } from "./marks";

export class ThreadList {
	readonly opener = iconButton("threads", "Threads", () => this.open());
	private readonly items = element("div", { class: "items" });
	private readonly bulk = element("div", { class: "actions" });
	private readonly drawer = element("dialog", { class: "drawer", "aria-label": "Threads" });
	private readonly cards = new Map<string, Card>();
	private role: Role = "view";

	constructor(
		private readonly editor: Editor,
		private readonly margin: Margin,
		private readonly notices: Notices,
	) {
		const close = iconButton("close", "Close", () => this.drawer.close());
		fill(this.drawer, element("div", { class: "heading" }, element("h2", {}, "Threads"), close), this.bulk, this.items);
		this.drawer.addEventListener("click", (event) => event.target === this.drawer && this.drawer.close());
		const refresh = throttled(200, () => this.read());
		let known = "";
		editor.listen(({ look, threads, share }) => {
			this.role = share.role;
			if (threads) this.show(threads);
			const now = look ? `${editor.opened?.id} ${look.review}` : known;
			if (now !== known) refresh();
			known = now;
		});
	}

	private read(): Thread[] {
		return this.editor.ask({ do: "threads" }).threads ?? [];
	}

	private open(): void {
		document.body.append(this.drawer);
		this.drawer.showModal();
		this.read();
	}

	private visit(id: string): void {
		const thread = this.read().find((thread) => thread.id === id);
		this.drawer.close();
		if (!thread) return;
		this.editor.goTo(extentOf(thread).from);
		this.margin.choose(id);
		this.editor.view.focus();
	}

	private nextCollision(): void {
		const all = this.read().filter(({ kind, status }) => kind === "collision" && status === "open");
		const next = all.find(({ words }) => words.from > this.editor.view.state.selection.main.head) ?? all[0];
		if (next) this.visit(next.id);
	}

	private show(threads: Thread[]): void {
		const open = threads.filter(({ status }) => status === "open");
		const collisions = open.filter(({ kind }) => kind === "collision").length;
		this.opener.dataset.count = open.length > 0 ? String(open.length) : "";
		this.opener.setAttribute("aria-description", `${open.length} open`);
		document.body.classList.toggle("reviewing", open.length > 0);
		const met = `${count(collisions, "place")} ${collisions === 1 ? "was" : "were"} changed by two people at once.`;
		const show = button("Show", () => this.nextCollision());
		if (collisions > 0) this.notices.show("collisions", met, show);
		else this.notices.hide("collisions");
		if (!this.drawer.open) return;

		const ids = open.filter(({ kind }) => kind === "suggestion").map(({ id }) => id);
		const all = (label: string, action: "accept" | "resolve") => button(label, () => this.editor.ask({ do: action, ids }));
		fill(this.bulk, ...(this.role === "edit" && ids.length > 1 ? [all("Reject all", "resolve"), all("Accept all", "accept")] : []));
		const cards = [...open, ...threads.filter(({ status }) => status !== "open")].map((thread) => this.cardOf(thread).dom);
		const none = element(
			"p",
			{ class: "quiet" },
			this.role === "view" ? "There are none that this link can read." : "There are none yet. Select some words, and add a comment.",
		);
		if (cards.length !== this.items.querySelectorAll(".card").length || cards.some((card, i) => card !== this.items.children[i]))
			fill(this.items, ...cards);
		if (cards.length === 0) fill(this.items, none);
	}

	private cardOf(thread: Thread): Card {
		let card = this.cards.get(thread.id);
		if (!card) {
			card = new Card(this.editor, thread, true);
			card.dom.classList.add("current");
			card.dom.prepend(button("Show", () => this.visit(thread.id), { class: "visit", "aria-label": "Show in the text" }));
			this.cards.set(thread.id, card);
		}
		card.show(thread, this.role);
		return card;
	}
}
