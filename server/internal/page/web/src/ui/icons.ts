import { button } from "./dom";
import { shortcut } from "./words";

// Strokes on a square of 20.
const paths = {
	undo: "M7 4 3 8l4 4M3 8h9a4 4 0 0 1 0 8H9",
	redo: "m13 4 4 4-4 4M17 8H8a4 4 0 0 0 0 8h3",
	bold: "M6 4h5a3 3 0 0 1 0 6H6zm0 6h6a3 3 0 0 1 0 6H6z",
	italic: "M9 4h6M5 16h6M12 4 8 16",
	underline: "M6 3v6a4 4 0 0 0 8 0V3M5 17h10",
	link: "M8 6H6a4 4 0 0 0 0 8h2m4-8h2a4 4 0 0 1 0 8h-2M7 10h6",
	text: "m3 16 4.5-12L12 16M4.5 12h6M14 9l2 2 2-2",
	bullets: "M8 5h9M8 10h9M8 15h9M3.5 5h.5M3.5 10h.5M3.5 15h.5",
	numbers: "M9 5h8M9 10h8M9 15h8M3 4l1.5-1v5M3 12.5c1-1.5 3.5-.5 2.5 1L3 17h3",
	tasks: "M11 6h6M11 14h6M3 6l1.5 1.5L7.5 4M3 12h4v4H3z",
	align: "M3 4h14M3 8h9M3 12h14M3 16h9",
	insert: "M10 4v12M4 10h12",
	table: "M3 4h14v12H3zM3 8h14M3 12h14M10 4v12",
	comment: "M3 4h14v10H9l-4 3v-3H3zM10 7v4M8 9h4",
	threads: "M3 4h14v10H9l-4 3v-3H3zM7 7.5h6M7 10.5h4",
	find: "M9 3a5.5 5.5 0 1 0 .01 0M13 12.5l4 4.5",
	files: "M2.5 5h5l1.5 2h8.5v9h-15z",
	more: "M4 10h.6M9.7 10h.6M15.4 10h.6",
	up: "m5 12 5-5 5 5",
	down: "m5 8 5 5 5-5",
	close: "m5 5 10 10M15 5 5 15",
};

export type Icon = keyof typeof paths;

export function icon(name: Icon): SVGElement {
	const namespace = "http://www.w3.org/2000/svg";
	const [svg, path] = [document.createElementNS(namespace, "svg"), document.createElementNS(namespace, "path")];
	svg.setAttribute("viewBox", "0 0 20 20");
	svg.setAttribute("aria-hidden", "true");
	svg.setAttribute("class", `icon icon-${name}`);
	path.setAttribute("d", paths[name]);
	svg.append(path);
	return svg;
}

export function iconButton(name: Icon, label: string, act: () => void, keys?: string): HTMLButtonElement {
	return button(icon(name), act, { class: "tool", "aria-label": label, title: keys ? `${label} (${shortcut(keys)})` : label });
}
