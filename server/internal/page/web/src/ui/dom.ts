// Builds elements. A string is always text, and never markup.
import type { Author } from "../engine/messages";

export type Child = Node | string | false | undefined;
export type Attributes = Record<string, string | undefined>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
	tag: Tag,
	attributes: Attributes = {},
	...children: Child[]
): HTMLElementTagNameMap[Tag] {
	const made = document.createElement(tag);
	for (const [name, value] of Object.entries(attributes)) if (value !== undefined) made.setAttribute(name, value);
	fill(made, ...children);
	return made;
}

export function fill(parent: Element, ...children: Child[]): void {
	parent.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

export function button(label: Child, act: () => void, attributes: Attributes = {}): HTMLButtonElement {
	const made = element("button", { type: "button", ...attributes }, label);
	made.addEventListener("click", act);
	return made;
}

export function avatar(author: Author): HTMLElement {
	return element("span", { class: `avatar by-${author.colour}`, "aria-hidden": "true" }, ([...author.name.trim()][0] ?? "?").toUpperCase());
}

/** Returns a function that reports whether its plain data differs from the last time. */
export function watcher<T>(): (value: T) => boolean {
	let last: string | undefined;
	return (value) => {
		const before = last;
		last = JSON.stringify(value);
		return last !== before;
	};
}

/** Returns a function that does some work once, a while after it is first called. */
export function throttled(milliseconds: number, work: () => void): () => void {
	let due = false;
	return () => {
		if (due) return;
		due = true;
		setTimeout(() => {
			due = false;
			work();
		}, milliseconds);
	};
}
