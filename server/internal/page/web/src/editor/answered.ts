import { type Range as Placed, StateEffect, StateField, type Transaction } from "@codemirror/state";
import { Decoration, type DecorationSet } from "@codemirror/view";
import type { Look, Update } from "../engine/messages";

/** Carries an answer of the engine. Its positions are in the transaction's new text. */
export const answered = StateEffect.define<Update>();

export function answerIn(transaction: Transaction): Update | undefined {
	return transaction.effects.find((effect) => effect.is(answered))?.value;
}

/** Returns a field of decorations that follow edits, and are made afresh wherever the engine describes the text. */
export function painted(paint: (look: Look) => Placed<Decoration>[]): StateField<DecorationSet> {
	return StateField.define<DecorationSet>({
		create: () => Decoration.none,
		update(old, transaction) {
			const [set, look] = [old.map(transaction.changes), answerIn(transaction)?.look];
			if (!look) return set;
			const [filterFrom, filterTo] = [look.lines?.[0]?.from ?? look.from, look.lines?.at(-1)?.to ?? look.to];
			return set.update({ filterFrom, filterTo, filter: () => false, add: paint(look), sort: true });
		},
	});
}
