// What this browser keeps of each link, in IndexedDB: a device's secret, and the engine's records.
import type { Bytes } from "./messages";

/** One for each link. The links of a share that has moved have the same. */
type Visit = { share: string; device: Bytes };
type Row = { share: string; records: Bytes[] };

function result<T>(request: IDBRequest<T>): Promise<T> {
	return new Promise((resolve, reject) => {
		request.onsuccess = () => resolve(request.result);
		request.onerror = () => reject(request.error);
	});
}

function finished(transaction: IDBTransaction): Promise<void> {
	return new Promise((resolve, reject) => {
		transaction.oncomplete = () => resolve();
		transaction.onabort = () => reject(transaction.error);
	});
}

function openDatabase(): Promise<IDBDatabase> {
	const request = indexedDB.open("quire", 1);
	request.onupgradeneeded = () => {
		request.result.createObjectStore("visits").createIndex("share", "share");
		request.result.createObjectStore("rows", { autoIncrement: true }).createIndex("share", "share");
	};
	return result(request);
}

export class Store {
	/** Told once if nothing more can be kept. */
	onfailure = () => {};
	private unwritten: Bytes[] = [];

	private constructor(
		private database: IDBDatabase | undefined,
		readonly visit: Visit,
		readonly records: Bytes[],
		private readonly keys: IDBValidKey[],
	) {}

	/** A browser with no storage gets a store that keeps nothing. */
	static async open(key: string): Promise<Store> {
		const fresh: Visit = { share: key, device: crypto.getRandomValues(new Uint8Array(32)) };
		try {
			const database = await openDatabase();
			const transaction = database.transaction(["visits", "rows"], "readwrite"); // so two new tabs get one device
			const visit: Visit = (await result(transaction.objectStore("visits").get(key))) ?? fresh;
			transaction.objectStore("visits").put(visit, key);
			const index = transaction.objectStore("rows").index("share");
			const [rows, keys] = await Promise.all([result<Row[]>(index.getAll(visit.share)), result(index.getAllKeys(visit.share))]);
			return new Store(
				database,
				visit,
				rows.flatMap((row) => row.records),
				keys,
			);
		} catch {
			return new Store(undefined, fresh, [], []);
		}
	}

	get keeps(): boolean {
		return this.database !== undefined;
	}

	add(record: Bytes): void {
		if (this.unwritten.push(record) > 1) return;
		queueMicrotask(() => {
			const row: Row = { share: this.visit.share, records: this.unwritten.splice(0) };
			this.write((transaction) => {
				transaction.objectStore("rows").add(row);
				transaction.commit(); // now, since the tab may be closed before the next task
			});
		});
	}

	replace(records: Bytes[]): void {
		const [first, last] = [this.keys[0], this.keys.at(-1)];
		if (first === undefined || last === undefined) return;
		this.write(async (transaction) => {
			const rows = transaction.objectStore("rows");
			const counts = await Promise.all([first, last].map((key) => result(rows.count(key))));
			if (counts.includes(0) || first === last) return; // another tab has replaced them, and perhaps more
			for (const key of this.keys) rows.delete(key);
			rows.put({ share: this.visit.share, records } satisfies Row, first);
		});
	}

	/** Has a link open this share, and reports whether it does. One that has been opened by itself keeps its own. */
	async alias(key: string): Promise<boolean> {
		let other: Visit | undefined;
		await this.write(async (transaction) => {
			other = await result(transaction.objectStore("visits").get(key));
			if (!other) transaction.objectStore("visits").add(this.visit, key);
		});
		return !other || other.share === this.visit.share;
	}

	async forget(): Promise<void> {
		const transaction = this.database?.transaction(["visits", "rows"], "readwrite");
		this.close();
		if (!transaction) return;
		for (const name of ["visits", "rows"]) {
			const table = transaction.objectStore(name);
			for (const key of await result(table.index("share").getAllKeys(this.visit.share))) table.delete(key);
		}
		await finished(transaction);
	}

	close(): void {
		this.database = undefined;
	}

	private async write(change: (transaction: IDBTransaction) => void | Promise<void>): Promise<void> {
		if (!this.database) return;
		try {
			const transaction = this.database.transaction(["visits", "rows"], "readwrite");
			await Promise.all([change(transaction), finished(transaction)]);
		} catch {
			if (this.database) {
				this.close();
				this.onfailure();
			}
		}
	}
}
