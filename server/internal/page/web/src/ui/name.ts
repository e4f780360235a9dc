import { dialog } from "./dialogs";
import { element } from "./dom";

const key = "quire name";

export async function askName(old = ""): Promise<string> {
	const input = element("input", { value: old, autofocus: "", autocomplete: "name", maxlength: "60", placeholder: "Guest" });
	const why = element("p", { class: "quiet" }, "The others see it at your cursor, and beside what you write.");
	const confirmed = await dialog(old ? "Change your name" : "Welcome to Quire", [element("label", {}, "Your name", input), why], "Go on");
	const name = (confirmed ? input.value.trim() : old) || "Guest";
	remember(name);
	return name;
}

export async function knownName(): Promise<string> {
	try {
		return localStorage.getItem(key) ?? askName();
	} catch {
		return askName();
	}
}

export function remember(name: string | null): void {
	try {
		if (name === null) localStorage.removeItem(key);
		else localStorage.setItem(key, name);
	} catch {
		// With no storage it is asked for each time.
	}
}
