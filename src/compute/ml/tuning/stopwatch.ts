import { z } from 'zod';

export const timingsSchema = z.object({
  fitSeconds: z.number().describe('Over all folds. Work that was reused from another trial counts as it did there.'),
  evaluateSeconds: z.number(),
  exportSeconds: z.number().optional().describe('Writing the ONNX file and checking it. Final fits only.'),
});
export type Timings = z.output<typeof timingsSchema>;

export class Stopwatch {
  readonly timings: Timings = { fitSeconds: 0, evaluateSeconds: 0 };

  /** Starts timing a phase, and returns the function that stops it. */
  start(phase: keyof Timings): () => void {
    const started = performance.now();
    return () => {
      const milliseconds = (this.timings[phase] ?? 0) * 1000 + performance.now() - started;
      this.timings[phase] = Math.round(milliseconds) / 1000;
    };
  }

  time<Result>(phase: keyof Timings, work: () => Result): Result {
    const stop = this.start(phase);
    const result = work();
    stop();
    return result;
  }
}
