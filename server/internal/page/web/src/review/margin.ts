// The cards of the threads on screen, each beside its words. With no room for a margin, the one at the cursor is a sheet at the bottom.
import type { Extension } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import type { Editor } from "../editor/editor";
import type { Role } from "../engine/messages";
import { element } from "../ui/dom";
import { Card } from "./card";
import { Form } from "./form";
import { draft, extentOf, nearby, setDraft, threadAt, threadMarks } from "./marks";

const gap = 10;

type Standing = { dom: HTMLElement; pos: number };

export class Margin {
	readonly dom = element("aside", { class: "margin", "aria-label": "Threads" });
	private readonly cards = new Map<string, Card>(); // also those that have scrolled away, which may hold half a reply
	private readonly form: Form;
	private readonly draftCard: HTMLElement;
	private readonly resized = new ResizeObserver(() => this.arrange());
	private standing: Standing[] = [];
	private chosen: string | undefined; // by a click, among several at the cursor
	private role: Role = "view";

	constructor(private readonly editor: Editor) {
		const close = () => {
			editor.view.dispatch({ effects: setDraft.of(null) });
			editor.view.focus();
		};
		this.form = new Form("Comment", (words) => this.post(words), close);
		this.draftCard = element("article", { class: "card current", "aria-label": "New comment" }, this.form.dom);
		editor.listen(({ share, opened }) => {
			if (opened) this.dom.replaceChildren(); // even a card with half a reply, which waits for its own file
			this.role = share.role;
			this.draw();
		});
	}

	extension(): Extension {
		const redraw = EditorView.updateListener.of((update) => {
			if (update.transactions.some((transaction) => transaction.isUserEvent("select") || transaction.isUserEvent("input"))) this.chosen = undefined;
			if (update.startState.field(draft) !== update.state.field(draft)) this.draw();
			else if (update.geometryChanged) this.arrange();
		});
		return [threadMarks, redraw, keymap.of([{ key: "Mod-Alt-m", run: () => this.compose() }])];
	}

	/** Starts a comment on the selection, or else on the word or the line at the cursor. */
	compose(): boolean {
		if (this.role === "view") return false;
		const { state } = this.editor.view;
		const { main } = state.selection;
		const { from, to } = main.empty ? (state.wordAt(main.head) ?? state.doc.lineAt(main.head)) : main;
		this.editor.view.dispatch({ effects: setDraft.of({ from, to }) });
		this.form.field.focus({ preventScroll: true });
		return true;
	}

	choose(id: string): void {
		this.chosen = id;
		this.draw();
	}

	private post(value: string): boolean {
		const on = this.editor.view.state.field(draft);
		return on !== null && !this.editor.ask({ do: "comment", value, selections: [{ anchor: on.from, head: on.to }] }).problem;
	}

	private cardOf(id: string, make: () => Card): Card {
		const known = this.cards.get(id);
		if (known) return known;
		const card = make();
		card.dom.addEventListener("click", () => {
			if (card.dom.classList.contains("current") || !card.dom.isConnected) return;
			this.editor.view.dispatch({ selection: { anchor: extentOf(card.thread).from } });
			this.choose(id);
		});
		this.cards.set(id, card);
		this.resized.observe(card.dom);
		return card;
	}

	private draw(): void {
		const { state } = this.editor.view;
		const [threads, writing] = [state.field(nearby, false) ?? [], state.field(draft, false)];
		const current = writing || threads.length === 0 ? undefined : (threads.find(({ id }) => id === this.chosen) ?? threadAt(state));
		this.standing = threads.map((thread) => {
			const card = this.cardOf(thread.id, () => new Card(this.editor, thread, false));
			card.show(thread, this.role);
			card.dom.classList.toggle("current", thread === current);
			return { dom: card.dom, pos: extentOf(thread).from };
		});
		for (const card of this.cards.values()) {
			const lost = card.dom.isConnected && card.busy && !threads.includes(card.thread); // someone has closed it under the reply
			if (lost) this.standing.push({ dom: card.dom, pos: extentOf(card.thread).from });
		}
		if (writing) this.standing.push({ dom: this.draftCard, pos: writing.from });
		this.standing.sort((a, b) => a.pos - b.pos);
		const wanted = new Set<Element>(this.standing.map(({ dom }) => dom));
		for (const child of [...this.dom.children]) if (!wanted.has(child)) child.remove();
		this.standing.forEach(({ dom }, i) => void (dom.isConnected || this.dom.insertBefore(dom, this.dom.children[i] ?? null)));
		this.arrange();
	}

	// The current card stands level with its words, and the others make way for it.
	private arrange(): void {
		if (this.standing.length === 0) return;
		this.editor.view.requestMeasure({
			key: this,
			read: (view) => {
				const top = this.dom.getBoundingClientRect().top;
				return this.standing.map(({ dom, pos }) => {
					const at = Math.min(pos, view.state.doc.length);
					return { dom, height: dom.offsetHeight, y: (view.coordsAtPos(at)?.top ?? view.lineBlockAt(at).top + view.documentTop) - top - 12 };
				});
			},
			write(boxes) {
				const pinned = boxes.findIndex(({ dom }) => dom.classList.contains("current"));
				let limit = boxes[pinned]?.y ?? 0;
				for (const box of boxes.slice(0, Math.max(0, pinned)).reverse()) limit = box.y = Math.min(box.y, limit - gap - box.height);
				limit = 0;
				for (const box of boxes) {
					const y = Math.max(box.y, limit);
					box.dom.style.setProperty("--top", `${y}px`);
					limit = y + box.height + gap;
				}
			},
		});
	}
}
