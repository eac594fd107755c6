import { setTimeout as sleep } from 'node:timers/promises';

/** Each step has a timeout, because it may wait for a service that is down. */
const STEP_TIMEOUT_MS = 15_000;
/** This shorter timeout is for steps that only close connections, which exiting does anyway. */
export const CLOSE_TIMEOUT_MS = 1000;

type OnError = (error: unknown) => void;

/** Undoes start-up in reverse order. A step that fails or hangs does not keep the others from running. */
export class Cleanup {
  private readonly steps: { undo: () => unknown; timeoutMs: number }[] = [];
  private isRunning = false;

  get hasBegun(): boolean {
    return this.isRunning;
  }

  add(undo: () => unknown, timeoutMs = STEP_TIMEOUT_MS): void {
    this.steps.push({ undo, timeoutMs });
  }

  /** Returns the function that undoes only the steps that are added from now on. */
  checkpoint(): (onError: OnError) => Promise<void> {
    const kept = this.steps.length;
    return (onError) => this.undoDownTo(kept, onError);
  }

  run(onError: OnError): Promise<void> {
    this.isRunning = true;
    return this.undoDownTo(0, onError);
  }

  private async undoDownTo(kept: number, onError: OnError): Promise<void> {
    while (this.steps.length > kept) {
      const [{ undo, timeoutMs }] = this.steps.splice(-1);
      try {
        await Promise.race([undo(), sleep(timeoutMs)]);
      } catch (error) {
        onError(error);
      }
    }
  }
}
