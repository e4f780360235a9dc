// CodeMirror, as a view of the engine's text. Every change goes to the engine first, and what that answers is what is shown.
import { ChangeSet, EditorSelection, EditorState, type Extension, type Text, Transaction, type TransactionSpec } from "@codemirror/state";
import { EditorView, type KeyBinding } from "@codemirror/view";
import type { Action, Edit, Opened, Range, Request, Update } from "../engine/messages";
import type { Visit } from "../engine/visit";
import { answered } from "./answered";

const beyondScreen = 1500; // characters that are drawn ahead of scrolling

const always = [
	EditorView.cspNonce.of(document.querySelector<HTMLScriptElement>("script[nonce]")?.nonce ?? ""),
	EditorView.contentAttributes.of({ "aria-label": "Document", tabindex: "0" }),
	EditorState.lineSeparator.of("\n"), // a lone CR is a character
];

export class Editor {
	readonly view: EditorView;
	opened: Opened | undefined;
	suggesting = false;
	private readonly listeners: ((update: Update, request: Request) => void)[] = [];
	private described: Range = { from: 0, to: 0 };
	private held = false;

	constructor(
		readonly visit: Visit,
		private readonly extensions: (opened: Opened, update: Update) => Extension,
	) {
		this.view = new EditorView({
			extensions: [always, EditorView.editable.of(false)],
			dispatchTransactions: (transactions) => this.dispatch(transactions),
		});
		this.view.dom.addEventListener("compositionend", () => setTimeout(() => this.held && this.merge(), 30));
	}

	/** Has a function told of every answer, once the text shows it. */
	listen(listener: (update: Update, request: Request) => void): void {
		this.listeners.push(listener);
	}

	/** Asks the engine to do something at the selection, and shows what comes of it. */
	ask(request: Request): Update {
		const update = this.send(request, this.view.state);
		if (update.opened) this.load(update.opened, update);
		else if (this.opened) this.show(update, request.do === "merge");
		this.tell(update, request);
		return update;
	}

	/** Is ask for a control outside the text, which gives the keyboard back. */
	command(request: Request): void {
		this.ask(request);
		this.view.focus();
	}

	/** Brings in other people's edits. An open composition holds them back, since a change to its line would end it. */
	merge(): void {
		this.held = this.view.compositionStarted;
		if (!this.held) this.ask({ do: "merge" });
	}

	goTo(pos: number): void {
		const anchor = Math.min(pos, this.view.state.doc.length);
		this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
	}

	private send(request: Request, state: EditorState): Update {
		const { main, ranges } = state.selection;
		const selections = [main, ...ranges.filter((range) => range !== main)].map(({ anchor, head }) => ({ anchor, head }));
		const { from, to } = this.onScreen();
		const window = { from: Math.max(0, from - beyondScreen), to: to + beyondScreen };
		const update = this.visit.do({ selections, window, suggesting: this.suggesting, ...request });
		this.described = update.look ?? this.described;
		return update;
	}

	private onScreen(): Range {
		const { visibleRanges, viewport } = this.view;
		return { from: visibleRanges[0]?.from ?? viewport.from, to: visibleRanges.at(-1)?.to ?? viewport.to };
	}

	private tell(update: Update, request: Request): void {
		for (const listener of this.listeners) listener(update, request);
	}

	// Other people's edits leave the cursor's line where it is on screen, or with none in sight, the top one.
	private show(update: Update, theirs: boolean): void {
		const { view } = this;
		const spec = this.specOf(update, view.state.doc);
		const transaction = view.state.update(theirs ? { ...spec, scrollIntoView: false } : spec);
		if (!theirs || !transaction.docChanged) {
			view.update([transaction]);
			return;
		}
		const heightOf = (pos: number) => view.documentTop + view.lineBlockAt(pos).top;
		const { head } = view.state.selection.main;
		const kept = heightOf(head) > 0 && heightOf(head) < innerHeight ? head : view.lineBlockAtHeight(innerHeight / 4 - view.documentTop).from;
		const before = heightOf(kept);
		view.update([transaction]);
		const keep = () => scrollBy(0, heightOf(Math.min(transaction.changes.mapPos(kept, 1), view.state.doc.length)) - before);
		const still = () => view.state.doc === transaction.newDoc && scrollY === scrolled;
		keep();
		const scrolled = scrollY;
		requestAnimationFrame(() => still() && keep()); // once the new lines have been measured
	}

	private load(opened: Opened, update: Update): void {
		this.opened = { ...opened, text: "" };
		const scrolled = EditorView.updateListener.of(() => queueMicrotask(() => this.describeScreen()));
		const extensions = [always, scrolled, this.extensions(opened, update)];
		this.view.setState(EditorState.create({ doc: opened.text, extensions }));
		scrollTo(0, 0);
		this.ask({ do: "look" });
	}

	private describeScreen(): void {
		const { from, to } = this.onScreen();
		if (from < this.described.from || to > this.described.to) this.ask({ do: "look" });
	}

	private specOf(update: Update, doc: Text): TransactionSpec & { changes: ChangeSet } {
		const ranges = update.selections?.map(({ anchor, head }) => EditorSelection.range(anchor, head));
		return {
			changes: compose(update.changes ?? [], doc.length),
			selection: ranges && EditorSelection.create(ranges),
			scrollIntoView: ranges !== undefined,
			effects: answered.of(update),
			filter: false,
		};
	}

	private dispatch(transactions: readonly Transaction[]): void {
		for (const transaction of transactions) {
			if (transaction.startState !== this.view.state) return; // it follows one that the engine did otherwise
			if (transaction.docChanged) this.edit(transaction);
			else this.view.update([transaction]);
			if (transaction.selection && !transaction.docChanged) this.ask({ do: "select" });
		}
	}

	// If the engine did just what was asked, the transaction itself is kept, and with it an open composition.
	private edit(wanted: Transaction): void {
		const changes: Edit[] = [];
		wanted.changes.iterChanges((from, to, _from, _to, text) => changes.push({ from, to, insert: text.toString() }));
		const request: Request = { do: actionOf(wanted), changes };
		const update = this.send(request, wanted.startState);
		const spec = this.specOf(update, wanted.startState.doc);
		if (spec.changes.apply(wanted.startState.doc).eq(wanted.newDoc)) {
			this.view.update([wanted, wanted.state.update({ effects: spec.effects })]);
		} else {
			this.view.update([wanted.startState.update(spec, { userEvent: wanted.annotation(Transaction.userEvent) })]);
		}
		this.tell(update, request);
		const [mine, theirs] = [this.view.state.selection.main, update.selections?.[0]];
		if (mine.head !== theirs?.head || mine.anchor !== theirs.anchor) this.ask({ do: "select" });
	}
}

export function bind(editor: Editor, key: string, request: Request): KeyBinding {
	return { key, preventDefault: true, run: () => Boolean(editor.ask(request)) };
}

function actionOf(transaction: Transaction): Action {
	if (transaction.isUserEvent("input.type.compose")) return "compose";
	if (transaction.isUserEvent("delete")) return "erase";
	return transaction.isUserEvent("input.type") || transaction.annotation(Transaction.userEvent) === "input" ? "type" : "replace";
}

// By halves, since one at a time takes the square of their number.
function compose(edits: Edit[], length: number): ChangeSet {
	if (edits.length < 2) return ChangeSet.of(edits, length, "\n");
	const first = compose(edits.slice(0, edits.length >> 1), length);
	return first.compose(compose(edits.slice(edits.length >> 1), first.newLength));
}
