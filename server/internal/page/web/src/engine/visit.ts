// One visit to a link: the engine's session, its store, and this browser's other tabs.
import { call, type Engine, type Session } from "./engine";
import type { Bytes, Request, Update } from "./messages";
import type { Store } from "./store";

export interface Listener {
	waiting(): void;
	joined(visit: Visit): void;
	news(): void;
	stopped(why: string): void;
	forgotten(): void;
}

type TabMessage = Bytes | "forget";

export class Visit {
	private link = "";

	private constructor(
		private readonly engine: Engine,
		private readonly session: Session,
		readonly store: Store,
		private readonly tabs: BroadcastChannel,
	) {}

	static join(engine: Engine, store: Store, name: string, listener: Listener): void {
		const tabs = new BroadcastChannel(`quire ${store.visit.share}`);
		let visit: Visit | undefined;
		tabs.onmessage = ({ data }: MessageEvent<TabMessage>) => {
			if (data !== "forget") return visit?.session.receive(data);
			store.close();
			visit?.session.leave();
			listener.forgotten();
		};
		engine.join({
			link: location.href,
			name,
			device: store.visit.device,
			records: store.records.splice(0),
			add(record, own) {
				store.add(record);
				if (own) tabs.postMessage(record satisfies TabMessage);
			},
			replace: (records) => store.replace(records),
			waiting: () => later(listener.waiting),
			news: () => later(listener.news),
			stopped: (why) => later(() => listener.stopped(why)),
			joined(session) {
				const joined = new Visit(engine, session, store, tabs);
				visit = joined;
				later(() => listener.joined(joined));
			},
		});
	}

	do(request: Request): Update {
		const update = call(this.session, request);
		const [before, now] = [this.link, update.share.link];
		this.link = now;
		if (before && before !== now) this.follow(now);
		return update;
	}

	async forget(): Promise<void> {
		this.session.leave();
		this.tabs.postMessage("forget" satisfies TabMessage);
		await this.store.forget();
	}

	private follow(link: string): void {
		const identity = this.engine.identify(link);
		if (identity.problem === undefined) this.store.alias(identity.key);
		history.replaceState(null, "", new URL(link).hash);
	}
}

// A task of its own, which unlike a timer is not held back in a hidden tab.
const tasks: (() => void)[] = [];
const channel = new MessageChannel();
channel.port1.onmessage = () => tasks.shift()?.();

function later(task: () => void): void {
	tasks.push(task);
	channel.port2.postMessage(null);
}
