// This is the one RPC protocol between processes and threads: runners, prediction sidecars and the gateway all use it.
// Either side of a port may both call and serve.
import { UserError } from '../../../shared/user-error.js';
import { isErrorCode } from '../../../shared/codes/codes.js';

/** A child process's IPC channel, or a thread's message port. Values cross it as structured clones. */
export interface Port {
  postMessage(message: unknown): void;
  on(event: 'message', listener: (message: Message) => void): unknown;
}

/** The functions that one side offers, by name. `emit` sends the caller an event before the result. */
export type Handlers = Record<string, (input: never, emit: (event: unknown) => void) => unknown>;
export type InputOf<Handler extends Handlers[string]> = Parameters<Handler>[0];
export type OutputOf<Handler extends Handlers[string]> = Awaited<ReturnType<Handler>>;
type EventOf<Handler extends Handlers[string]> = Parameters<Handler>[1] extends (event: infer Event) => void
  ? Event
  : never;

interface SentError {
  message: string;
  stack?: string;
  /** A `UserError` has `code` and `status`, and a system error has `code` and `syscall`. */
  code?: string;
  status?: number;
  syscall?: string;
}

export type Message = { id: number } & (
  | { kind: 'call'; name: string; input: unknown }
  | { kind: 'event' | 'result'; value: unknown }
  | { kind: 'error'; error: SentError }
);

function encode(error: unknown): SentError {
  if (error instanceof UserError) return { message: error.message, code: error.code, status: error.status };
  if (!(error instanceof Error)) return { message: String(error) };
  const { message, stack, code, syscall } = error as NodeJS.ErrnoException;
  return { message, stack, code, syscall };
}

function decode({ message, status, ...others }: SentError): Error {
  return status && others.code && isErrorCode(others.code)
    ? new UserError(others.code, message, status)
    : Object.assign(new Error(message), others);
}

export function serveCalls(port: Port, handlers: Handlers): void {
  const perform = async (id: number, name: string, input: unknown): Promise<void> => {
    const emit = (value: unknown): void => port.postMessage({ id, kind: 'event', value });
    try {
      port.postMessage({ id, kind: 'result', value: await handlers[name](input as never, emit) });
    } catch (error) {
      port.postMessage({ id, kind: 'error', error: encode(error) });
    }
  };
  port.on('message', (message) => {
    if (message.kind === 'call') void perform(message.id, message.name, message.input);
  });
}

interface Pending {
  resolve: (value: never) => void;
  reject: (error: Error) => void;
  onEvent?: (event: never) => void;
}

export class Caller<Served extends Handlers> {
  private readonly pending = new Map<number, Pending>();
  private lastId = 0;
  private failure?: Error;

  constructor(private readonly port: Port) {
    port.on('message', (message) => this.receive(message));
  }

  get isWaiting(): boolean {
    return this.pending.size > 0;
  }

  get hasFailed(): boolean {
    return this.failure !== undefined;
  }

  /** Calls a handler on the other side. A `UserError` that it throws is rethrown here as a `UserError`. */
  call<Name extends keyof Served & string>(
    name: Name,
    input: InputOf<Served[Name]>,
    onEvent?: (event: EventOf<Served[Name]>) => void,
  ): Promise<OutputOf<Served[Name]>> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => {
      const id = ++this.lastId;
      this.port.postMessage({ id, kind: 'call', name, input });
      this.pending.set(id, { resolve, reject, onEvent });
    });
  }

  /** Rejects the calls under way and all later ones, because the other side is gone. */
  fail(error: Error): void {
    this.failure ??= error;
    for (const { reject } of this.pending.values()) reject(this.failure);
    this.pending.clear();
  }

  private receive(message: Message): void {
    const pending = message.kind === 'call' ? undefined : this.pending.get(message.id);
    if (!pending) return;
    if (message.kind === 'event') return pending.onEvent?.(message.value as never);
    this.pending.delete(message.id);
    if (message.kind === 'error') pending.reject(decode(message.error));
    else if (message.kind === 'result') pending.resolve(message.value as never);
  }
}
