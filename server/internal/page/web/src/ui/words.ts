export function count(n: number, noun: string): string {
	return `${n} ${noun}${n === 1 ? "" : "s"}`;
}

export function when(seconds: number): string {
	const time = new Date(seconds * 1000);
	const today = time.toDateString() === new Date().toDateString();
	return time.toLocaleString(undefined, today ? { timeStyle: "short" } : { dateStyle: "medium" });
}

export function capital(words: string): string {
	return words.charAt(0).toUpperCase() + words.slice(1);
}

/** The start of some words of the text, on one line. */
export function excerpt(words: string): string {
	const line = words.replace(/\r?\n/g, " ¶ ").replaceAll("\ufffc", "▣");
	return line.length > 160 ? `${line.slice(0, 160).replace(/\p{Surrogate}$/u, "")}…` : line;
}

export function shortcut(keys: string): string {
	return /Mac|iPhone|iPad/.test(navigator.userAgent) ? keys.replace("Ctrl", "Cmd") : keys;
}
