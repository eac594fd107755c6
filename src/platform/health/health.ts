import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from '../database/database.js';
import type { Notifications } from '../database/notifications.js';
import { Problem } from '../http/problem.js';
import type { WorkQueue } from '../queue/work-queue.js';
import type { ObjectStore } from '../store/object-store.js';
import { isPassing } from './passing-faults.js';

const CHECK_TIMEOUT_MS = 2000;
const SERVICES = ['database', 'queue', 'object store'] as const;
type Service = (typeof SERVICES)[number];

export const unavailable = (what: string): Problem =>
  new Problem(503, 'unavailable', `Cannot reach: ${what}. Try again shortly.`);

export class Health {
  private readonly checks: Record<Service, () => Promise<unknown>>;
  /** Callers that come at once share a check, so that an open route cannot load the services. */
  private readonly running = new Map<Service, Promise<boolean>>();

  constructor(notifications: Notifications, database: Database, queue: WorkQueue, store: ObjectStore) {
    this.checks = {
      database: () =>
        notifications.isConnected ? database.$queryRaw`SELECT 1` : Promise.reject(new Error('Not connected.')),
      queue: () => queue.check(),
      'object store': () => store.check(),
    };
  }

  async require(services: readonly Service[] = SERVICES): Promise<void> {
    const missing = await this.missing(services);
    if (missing) throw new Problem(503, 'not_ready', `Cannot reach: ${missing}.`);
  }

  /** The 503 to give, if an outage explains an unexpected error. */
  async outageBehind(error: unknown): Promise<Problem | undefined> {
    const missing = await this.missing(['database', 'object store']);
    return missing || isPassing(error) ? unavailable(missing || 'a service that was restarting') : undefined;
  }

  private async missing(services: readonly Service[]): Promise<string> {
    const areUp = await Promise.all(services.map((service) => this.running.get(service) ?? this.isUp(service)));
    return services.filter((_, at) => !areUp[at]).join(', ');
  }

  private isUp(service: Service): Promise<boolean> {
    const outcome = this.checks[service]().then(
      () => true,
      () => false,
    );
    const isUp = Promise.race([outcome, sleep(CHECK_TIMEOUT_MS, false, { ref: false })]).finally(() =>
      this.running.delete(service),
    );
    this.running.set(service, isUp);
    return isUp;
  }
}
