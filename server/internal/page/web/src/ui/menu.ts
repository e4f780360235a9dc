import { button, element, fill } from "./dom";
import { type Icon, iconButton } from "./icons";

/** A command, or with null, a rule between two groups. */
export type Entry = { label: string; act: () => void; keys?: string } | null;

/** Returns a button that opens a list of commands, which is made afresh each time. */
export function menu(name: Icon, label: string, entries: () => Entry[]): HTMLButtonElement {
	const opener = iconButton(name, label, () => open(opener, label, entries()));
	opener.setAttribute("aria-haspopup", "menu");
	return opener;
}

function open(opener: HTMLElement, label: string, entries: Entry[]): void {
	const list = element("div", { popover: "auto", role: "menu", "aria-label": label, class: "menu" });
	const item = (entry: NonNullable<Entry>) => {
		const choose = () => {
			list.hidePopover();
			entry.act();
		};
		return button(entry.label, choose, { role: "menuitem", tabindex: "-1", "data-keys": entry.keys });
	};
	fill(list, ...entries.map((entry) => (entry ? item(entry) : element("hr"))));
	list.addEventListener("toggle", () => list.matches(":popover-open") || list.remove());
	list.addEventListener("keydown", (event) => (event.key === "Tab" ? list.hidePopover() : step(list, event, "ArrowUp", "ArrowDown")));
	opener.closest("header")?.append(list);
	list.showPopover();
	const place = opener.getBoundingClientRect();
	list.style.top = `${place.bottom + 4}px`;
	list.style.left = `${Math.max(8, Math.min(place.left, innerWidth - list.offsetWidth - 8))}px`;
	list.style.maxHeight = `${innerHeight - place.bottom - 12}px`;
	list.querySelector("button")?.focus();
}

/** Moves the focus among a group's controls with two keys. */
export function step(group: HTMLElement, event: KeyboardEvent, back: string, on: string): void {
	const by = event.key === on ? 1 : event.key === back ? -1 : 0;
	if (by === 0) return;
	const controls = [...group.querySelectorAll<HTMLElement>("button:enabled, select")].filter((control) => control.offsetParent !== null);
	const at = controls.indexOf(event.target as HTMLElement);
	controls[(at + by + controls.length) % controls.length]?.focus();
	event.preventDefault();
}
