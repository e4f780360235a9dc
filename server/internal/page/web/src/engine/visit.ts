// One visit to a link: the engine's session, its store, and this browser's other tabs.
import { call, type Engine, type Session } from "./engine";
import type { Request, Update } from "./messages";
import type { Store } from "./store";
import type { Tabs } from "./tabs";

export interface Listener {
	waiting(): void;
	joined(visit: Visit): void;
	news(): void;
	stopped(why: string): void;
	forgotten(): void;
}

export class Visit {
	private link = "";

	private constructor(
		private readonly engine: Engine,
		private readonly session: Session,
		readonly store: Store,
		private readonly tabs: Tabs,
	) {}

	static join(engine: Engine, store: Store, tabs: Tabs, name: string, listener: Listener): void {
		engine.join({
			link: location.href,
			name,
			device: store.visit.device,
			records: store.records.splice(0),
			add(record, own) {
				store.add(record);
				if (own) tabs.tell(store.visit.share, record);
			},
			replace: (records) => store.replace(records),
			waiting: () => later(listener.waiting),
			news: () => later(listener.news),
			stopped: (why) => later(() => listener.stopped(why)),
			joined: (session) =>
				later(() => {
					listener.joined(new Visit(engine, session, store, tabs));
					tabs.listen(store.visit.share, (news) => {
						if (news !== "forget") return session.receive(news);
						store.close();
						session.leave();
						listener.forgotten();
					});
				}),
		});
	}

	do(request: Request): Update {
		const update = call(this.session, request);
		const [before, now] = [this.link, update.share.link];
		this.link = now;
		if (before !== now) this.follow(now);
		return update;
	}

	async forget(): Promise<void> {
		this.session.leave();
		this.tabs.tell(this.store.visit.share, "forget");
		await this.store.forget();
	}

	private async follow(link: string): Promise<void> {
		const identity = this.engine.identify(link);
		if (identity.problem === undefined && (await this.store.alias(identity.key))) history.replaceState(history.state, "", new URL(link).hash);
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
