import { button, type Child, element, fill } from "./dom";

/** Shows a form over the page, and resolves to whether it was confirmed. */
export function dialog(title: string, body: Child[], confirm: string, leave?: string): Promise<boolean> {
	const box = element("dialog", { "aria-label": title });
	const actions = element("div", { class: "actions" }, leave && button(leave, () => box.close()), element("button", { class: "primary" }, confirm));
	box.append(element("form", { method: "dialog" }, element("h2", {}, title), ...body, actions));
	document.body.append(box);
	box.showModal();
	return new Promise((resolve) => {
		const end = (event: Event) => {
			event.preventDefault();
			box.close();
			box.remove();
			resolve(event.type === "submit"); // at once, so that the next key finds it done
		};
		box.addEventListener("submit", end);
		box.addEventListener("close", end);
	});
}

/** Resolves to what was typed, or to undefined if the user thought better of it. */
export async function ask(title: string, label: string, value = ""): Promise<string | undefined> {
	const input = element("input", { value, autofocus: "", autocomplete: "off", autocapitalize: "off" });
	queueMicrotask(() => input.select());
	return (await dialog(title, [element("label", {}, label, input)], "OK", "Cancel")) ? input.value.trim() : undefined;
}

/** Is ask for words that may have several lines. Enter confirms, as it posts a comment. */
export async function askAtLength(title: string, label: string, value: string): Promise<string | undefined> {
	const field = element("textarea", { autofocus: "", rows: "5", dir: "auto" }, value);
	field.setSelectionRange(value.length, value.length);
	field.addEventListener("keydown", (event) => {
		if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
		event.preventDefault();
		field.form?.requestSubmit();
	});
	return (await dialog(title, [element("label", {}, label, field)], "OK", "Cancel")) ? field.value.trim() : undefined;
}

/** Replaces the whole page by a sentence. */
export function splash(words: string): void {
	fill(document.body, element("main", { class: "splash" }, element("h1", {}, "Quire"), element("p", { role: "status" }, words), aboutQuire()));
}

export function aboutQuire(): HTMLElement {
	const code = (words: string) => element("code", {}, words);
	return element(
		"p",
		{ class: "quiet" },
		"Quire is also an editor for the terminal, which keeps shared files on your disk. Ask whoever sent the link for a release, or build it from its source with ",
		code("go install ./cmd/quire"),
		". Then run ",
		code("quire join 'LINK'"),
		", with this page's whole address as LINK.",
	);
}
