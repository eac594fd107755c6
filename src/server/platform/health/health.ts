import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from '../database/database.js';
import type { Notifications } from '../database/notifications.js';
import { Problem } from '../errors/problem.js';
import type { WorkQueue } from '../queue/work-queue.js';
import type { Scratch } from '../host/scratch.js';
import { errorCode, reasonOf } from '../errors/startup-error.js';
import type { ObjectStore } from '../store/object-store.js';
import { isDiskFull, isTransient } from '../errors/transient-errors.js';

const CHECK_TIMEOUT_MS = 2000;
/** The result of `obstacleToJobs` is cached this long, so that polling jobs puts no load on the queue. */
const OBSTACLE_REUSE_MS = 1000;
const SERVICES = ['database', 'queue', 'object store', 'scratch folder'] as const;
type Service = (typeof SERVICES)[number];

/**
 * Faults are fixed strings, because the health routes need no key and a driver's message may reveal hosts and paths.
 */
type Fault =
  'unreachable' | 'read-only' | 'out of memory' | 'on a full disk' | 'unable to save to disk' | 'not writable';
type Faults = [Service, Fault][];

/** The reason why no open job can make progress. It has the shape of a job's warning. */
export interface Obstacle {
  code: 'queue_unavailable' | 'no_worker';
  message: string;
}

export const unavailable = (what: string): Problem =>
  new Problem(503, 'unavailable', `Cannot reach: ${what}. Try again shortly.`);

function faultOf(error: unknown): Fault {
  const reason = reasonOf(error);
  if (isDiskFull(error)) return 'on a full disk';
  if (/\bREADONLY\b|read-only/.test(reason)) return 'read-only';
  if (/\bOOM\b/.test(reason)) return 'out of memory';
  if (/\bMISCONF\b/.test(reason)) return 'unable to save to disk';
  return /^(EACCES|EPERM|AccessDenied)$/.test(errorCode(error) ?? '') ? 'not writable' : 'unreachable';
}

function describe(faults: Faults): string {
  const away = faults.filter(([, fault]) => fault === 'unreachable').map(([service]) => service);
  const others = faults.filter(([, fault]) => fault !== 'unreachable');
  return [
    ...(away.length > 0 ? [`Cannot reach: ${away.join(', ')}.`] : []),
    ...others.map(([service, fault]) => `The ${service} is ${fault}.`),
  ].join(' ');
}

async function checkDatabase(notifications: Notifications, database: Database): Promise<void> {
  if (!notifications.isConnected) throw new Error('Not connected.');
  const [{ mode }] = await database.$queryRaw<
    { mode: string }[]
  >`SELECT current_setting('transaction_read_only') AS mode`;
  if (mode === 'on') throw new Error('The database is read-only.');
}

const inTime = <Result, Late>(work: Promise<Result>, late: Late): Promise<Result | Late> =>
  Promise.race([work, sleep(CHECK_TIMEOUT_MS, late, { ref: false })]);

export class Health {
  private readonly checks: Record<Service, () => Promise<unknown>>;
  /** Concurrent callers share one check, so that the unauthenticated health routes cannot overload the services. */
  private readonly running = new Map<Service, Promise<Fault | undefined>>();
  private obstacle?: Promise<Obstacle | undefined>;

  constructor(
    notifications: Notifications,
    database: Database,
    private readonly queue: WorkQueue,
    store: ObjectStore,
    scratch: Scratch,
  ) {
    this.checks = {
      database: () => checkDatabase(notifications, database),
      queue: () => queue.check(),
      'object store': () => store.check(),
      'scratch folder': () => scratch.check(),
    };
  }

  async require(services: readonly Service[] = SERVICES): Promise<void> {
    const faults = await this.faultsOf(services);
    if (faults.length > 0) throw new Problem(503, 'not_ready', describe(faults));
  }

  /**
   * Returns a 503 if an outage explains an unexpected error. A full disk is not an outage, because it is not transient.
   */
  async outageBehind(error: unknown): Promise<Problem | undefined> {
    const faults = (await this.faultsOf(['database', 'object store'])).filter(
      ([, fault]) => fault !== 'on a full disk',
    );
    if (faults.length > 0) return new Problem(503, 'unavailable', `${describe(faults)} Try again shortly.`);
    return isTransient(error) ? unavailable('a service that was restarting') : undefined;
  }

  /**
   * Returns why jobs cannot run, or undefined if the queue is up and a worker is alive, however long the backlog. It
   * never rejects.
   */
  obstacleToJobs(): Promise<Obstacle | undefined> {
    return (this.obstacle ??= this.findObstacle().finally(() => {
      setTimeout(() => (this.obstacle = undefined), OBSTACLE_REUSE_MS).unref();
    }));
  }

  private async findObstacle(): Promise<Obstacle | undefined> {
    const faults = await this.faultsOf(['queue']);
    if (faults.length > 0)
      return { code: 'queue_unavailable', message: `${describe(faults)} The job goes on when the queue is back.` };
    if (
      await inTime(
        this.queue.hasLiveWorker().catch(() => true),
        true,
      )
    )
      return undefined;
    return {
      code: 'no_worker',
      message: 'No worker is taking jobs. Start "fitserve worker" with the same DATABASE_URL and REDIS_URL as the API.',
    };
  }

  private async faultsOf(services: readonly Service[]): Promise<Faults> {
    const faults = await Promise.all(services.map((service) => this.running.get(service) ?? this.check(service)));
    return faults.flatMap((fault, at): Faults => (fault ? [[services[at], fault]] : []));
  }

  private check(service: Service): Promise<Fault | undefined> {
    const outcome = this.checks[service]().then(() => undefined, faultOf);
    const fault = inTime(outcome, 'unreachable' as const).finally(() => this.running.delete(service));
    this.running.set(service, fault);
    return fault;
  }
}
