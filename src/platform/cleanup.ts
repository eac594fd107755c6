import { setTimeout as sleep } from 'node:timers/promises';

/** A step may wait for a service that is down. */
const STEP_TIMEOUT_MS = 15_000;

/** Undoes start-up in reverse order. A step that fails or hangs does not keep the others from running. */
export class Cleanup {
  private readonly steps: (() => unknown)[] = [];

  add(step: () => unknown): void {
    this.steps.push(step);
  }

  async run(onError: (error: unknown) => void): Promise<void> {
    for (let step = this.steps.pop(); step; step = this.steps.pop()) {
      try {
        await Promise.race([step(), sleep(STEP_TIMEOUT_MS)]);
      } catch (error) {
        onError(error);
      }
    }
  }
}
