// The entry point of a sidecar process. Its argument is the limits, as JSON.
import { setLimits, type Limits } from '../../limits.js';
import { TrainingError } from '../../ml/errors.js';
import { useSpellingHints } from '../../ml/spelling.js';
import { Problem } from '../../platform/http/problem.js';
import { TableError } from '../../tables/errors.js';
import type { CallResult } from './call.js';
import { Engine } from './engine.js';
import type { SidecarReply, SidecarRequest } from './sidecar-protocol.js';

setLimits(JSON.parse(process.argv[2]) as Limits);
useSpellingHints();
const engines = new Map<string, Engine>();

async function perform(request: SidecarRequest): Promise<CallResult | undefined> {
  const { kind, model } = request;
  if (kind === 'load') return void engines.set(model, await Engine.load(request.facts, request.file));
  const engine = engines.get(model);
  if (!engine) throw new Error(`${model} is not loaded.`);
  if (kind === 'answer') return engine.answer(request.call);
  engines.delete(model);
  return void (await engine.release());
}

function describe(error: unknown): SidecarReply['error'] {
  if (error instanceof Problem) return { status: error.status, code: error.code, message: error.message };
  if (error instanceof TableError || error instanceof TrainingError)
    return { status: 422, code: error.code, message: error.message };
  return { code: 'internal_error', message: String(error) };
}

process.on('message', ({ id, request }: { id: number; request: SidecarRequest }) => {
  const reply = (outcome: Omit<SidecarReply, 'id'>): void => void process.send?.({ id, ...outcome });
  perform(request).then(
    (result) => reply({ result }),
    (error: unknown) => reply({ error: describe(error) }),
  );
});
process.on('disconnect', () => process.exit());
if (!process.connected) process.exit();
// Ctrl-C reaches the whole process group. The API answers the calls under way first, and then ends this process.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);
