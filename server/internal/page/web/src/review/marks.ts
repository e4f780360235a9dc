// Threads in the text: the words that each is about, and those that a suggestion offers.
import { type EditorState, type Range as Placed, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import { answerIn } from "../editor/answered";
import type { Range, Thread } from "../engine/messages";

/** The open threads that are on screen, or near it. */
export const nearby = StateField.define<Thread[]>({
	create: () => [],
	update(old, transaction) {
		const look = answerIn(transaction)?.look;
		return look && (look.threads || old.length > 0) ? (look.threads ?? []) : old;
	},
});

export const setDraft = StateEffect.define<Range | null>();

/** The words that a comment is being written on. */
export const draft = StateField.define<Range | null>({
	create: () => null,
	update(old, { changes, effects }) {
		const from = old && changes.mapPos(old.from, 1);
		const moved = old && from !== null && !changes.empty ? { from, to: Math.max(from, changes.mapPos(old.to, -1)) } : old;
		return effects.reduce((range, effect) => (effect.is(setDraft) ? effect.value : range), moved);
	},
});

export function extentOf({ words, added }: Thread): Range {
	return added.from < added.to ? { from: Math.min(words.from, added.from), to: Math.max(words.to, added.to) } : words;
}

/** Returns the narrowest thread at the cursor. */
export function threadAt(state: EditorState): Thread | undefined {
	const { head } = state.selection.main;
	const size = (thread: Thread) => extentOf(thread).to - extentOf(thread).from;
	const holding = state.field(nearby).filter((thread) => extentOf(thread).from <= head && head <= extentOf(thread).to);
	return holding.sort((a, b) => size(a) - size(b))[0];
}

function paint(state: EditorState): Placed<Decoration>[] {
	const mark = ({ from, to }: Range, name: string, tagName = "span") =>
		from < Math.min(to, state.doc.length) ? [Decoration.mark({ class: name, tagName }).range(from, Math.min(to, state.doc.length))] : [];
	const [current, writing] = [threadAt(state), state.field(draft)];
	const marks = state.field(nearby).flatMap((thread) => {
		const by = `by-${thread.author.colour}${thread === current ? " current" : ""}`;
		if (thread.kind !== "suggestion" || thread.trouble) return mark(thread.words, `${thread.kind === "collision" ? "collided" : "commented"} ${by}`);
		if (thread.formats) return mark(thread.words, `reformatted ${by}`);
		return [...mark(thread.words, by, "del"), ...mark(thread.added, by, "ins")];
	});
	return writing ? [...marks, ...mark(writing, "commented current")] : marks;
}

export const threadMarks = [
	nearby,
	draft,
	EditorView.decorations.compute([nearby, draft, "selection"], (state) => Decoration.set(paint(state), true)),
];
