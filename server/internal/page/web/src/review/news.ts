// What others have done since the last visit. It is worked out once for each text, when that has caught up with the relay.
import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import type { Editor } from "../editor/editor";
import type { Change, Thread } from "../engine/messages";
import { button, throttled } from "../ui/dom";
import type { Notices } from "../ui/notices";
import { count, when } from "../ui/words";
import { extentOf } from "./marks";

type Stop = { from: number; to: number; name: string; words: string };

const setStops = StateEffect.define<Stop[]>();

const marks = StateField.define<DecorationSet>({
	create: () => Decoration.none,
	update(old, { changes, effects, newDoc }) {
		const mark = ({ from, to, name, words }: Stop) => {
			const start = Math.min(from, newDoc.length - 1); // a deletion may be at the very end
			return Decoration.mark({ class: name, attributes: { title: words } }).range(start, Math.min(Math.max(to, start + 1), newDoc.length));
		};
		const stops = effects.find((effect) => effect.is(setStops));
		return stops ? Decoration.set(newDoc.length > 0 ? stops.value.map(mark) : [], true) : old.map(changes);
	},
	provide: (field) => EditorView.decorations.from(field),
});

export const newsMarks: Extension = marks;

export function tellNews(editor: Editor, notices: Notices): void {
	const told = new Set<string>();
	let [unnoted, review] = [false, 0];
	const note = () => {
		if (!unnoted || !editor.opened || !told.has(editor.opened.id)) return;
		unnoted = false;
		editor.visit.do({ do: "seen" });
	};
	const noteSoon = throttled(1000, () => document.hidden || note());
	addEventListener("pagehide", () => document.hidden || note());
	document.addEventListener("visibilitychange", () => (document.hidden ? note() : noteSoon()));
	editor.listen(({ opened, share, changes, look }, request) => {
		if (opened) notices.hide("news");
		unnoted ||= changes !== undefined || (look?.review ?? review) !== review;
		review = look?.review ?? review;
		if (editor.opened && (opened || request.do === "merge") && share.state === "synced" && !told.has(editor.opened.id)) {
			told.add(editor.opened.id);
			queueMicrotask(() => {
				show(editor, notices);
				unnoted = true;
				note();
			});
		}
		if (unnoted) noteSoon();
	});
}

function summary(changes: Change[], threads: Thread[]): string {
	const names = [...new Set(changes.map(({ author }) => author.name))];
	const parts = names.map((name) => `${name} changed ${count(changes.filter(({ author }) => author.name === name).length, "place")}`);
	if (threads.length > 0) parts.push(`${count(threads.length, "thread")} ${threads.length === 1 ? "has" : "have"} news`);
	return `Since you last looked, ${new Intl.ListFormat("en").format(parts)}.`;
}

function show(editor: Editor, notices: Notices): void {
	const changes = editor.ask({ do: "news" }).news ?? [];
	const isNew = (thread: Thread) => thread.status === "open" && [thread, ...(thread.replies ?? [])].some(({ unseen }) => unseen);
	const threads = (editor.ask({ do: "threads" }).threads ?? []).filter(isNew);
	if (changes.length + threads.length === 0) return;
	const stops: Stop[] = [
		...changes.map(({ from, to, author, time, added, summary }) => {
			const name = `${added || !summary.startsWith("deleted") ? "fresh" : "gone"} by-${author.colour}`;
			return { from, to, name, words: `${author.name} (${when(time)}) ${summary}` };
		}),
		...threads.map((thread) => ({ ...extentOf(thread), name: "", words: `News in ${thread.author.name}’s ${thread.kind}` })),
	];
	editor.view.dispatch({ effects: setStops.of(stops) });
	let at = -1;
	const next = () => {
		const places: { from: number; words: string }[] = [];
		const set = editor.view.state.field(marks);
		set.between(0, editor.view.state.doc.length, (from, _to, mark) => void places.push({ from, words: mark.spec.attributes.title }));
		at = (at + 1) % Math.max(1, places.length);
		const place = places.sort((a, b) => a.from - b.from)[at];
		if (!place) return;
		editor.goTo(place.from);
		notices.say(`${at + 1} of ${places.length}: ${place.words}`);
	};
	const dismiss = () => {
		notices.hide("news");
		editor.view.dispatch({ effects: setStops.of([]) });
		editor.view.focus();
	};
	notices.show("news", summary(changes, threads), button("Next", next), button("Dismiss", dismiss));
}
