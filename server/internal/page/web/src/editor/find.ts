// The panel for finding and replacing. CodeMirror does the work.
import { closeSearchPanel, findNext, findPrevious, getSearchQuery, replaceAll, replaceNext, SearchQuery, setSearchQuery } from "@codemirror/search";
import { type EditorView, type Panel, runScopeHandlers } from "@codemirror/view";
import { button, element, throttled } from "../ui/dom";
import { iconButton } from "../ui/icons";

const mostCounted = 1000;

function tally({ state }: EditorView): string {
	const query = getSearchQuery(state);
	if (!query.valid) return query.search ? "not valid" : "";
	let [all, current] = [0, 0];
	for (let cursor = query.getCursor(state), match = cursor.next(); !match.done && all < mostCounted; match = cursor.next()) {
		all++;
		if (match.value.from === state.selection.main.from && match.value.to === state.selection.main.to) current = all;
	}
	return `${current ? `${current} of ` : ""}${all}${all === mostCounted ? "+" : ""}${current ? "" : " found"}`;
}

export function findPanel(view: EditorView): Panel {
	const field = (label: string, more = {}) => element("input", { "aria-label": label, placeholder: label, autocapitalize: "off", ...more });
	const [words, replacement] = [field("Find", { "main-field": "true" }), field("Replace with")];
	const counter = element("span", { role: "status", class: "quiet" });
	const isOn = (toggle: HTMLElement) => toggle.getAttribute("aria-pressed") === "true";
	const commit = () => {
		const query = { search: words.value, replace: replacement.value, caseSensitive: isOn(exact), regexp: isOn(pattern), literal: !isOn(pattern) };
		view.dispatch({ effects: setSearchQuery.of(new SearchQuery(query)) });
	};
	const toggle = (label: string, title: string) => {
		const made = button(label, commit, { class: "tool", title, "aria-description": title });
		made.addEventListener("click", () => made.setAttribute("aria-pressed", String(!isOn(made))), { capture: true });
		return made;
	};
	const [exact, pattern] = [toggle("Aa", "Match case"), toggle(".*", "Regular expression")];
	const steps = [iconButton("up", "Previous match", () => findPrevious(view)), iconButton("down", "Next match", () => findNext(view))];
	const replacing = [replacement, button("Replace", () => replaceNext(view)), button("Replace all", () => replaceAll(view))];
	const close = iconButton("close", "Close", () => closeSearchPanel(view));
	const dom = element(
		"div",
		{ class: "find" },
		element("div", {}, words, counter, ...steps, exact, pattern),
		element("div", {}, ...(view.state.readOnly ? [] : replacing), close),
	);
	dom.addEventListener("input", commit);
	dom.addEventListener("keydown", (event) => {
		const enter = event.key === "Enter" && !event.isComposing && event.target instanceof HTMLInputElement;
		if (enter) (event.target === replacement ? replaceNext : event.shiftKey ? findPrevious : findNext)(view);
		if (enter || runScopeHandlers(view, event, "search-panel")) event.preventDefault();
	});
	const count = throttled(150, () => {
		counter.textContent = tally(view);
	});
	const show = () => {
		const query = getSearchQuery(view.state);
		if (words.value !== query.search) words.value = query.search;
		exact.setAttribute("aria-pressed", String(query.caseSensitive));
		pattern.setAttribute("aria-pressed", String(query.regexp));
		count();
	};
	show();
	return {
		dom,
		mount: () => words.select(),
		update: (update) => (update.docChanged || update.selectionSet || getSearchQuery(update.startState) !== getSearchQuery(update.state)) && show(),
	};
}
