import type { FastifyInstance } from 'fastify';
import type { ServerResponse } from 'node:http';
import { describeProblem, Problem } from '../../platform/errors/problem.js';

/**
 * Closes a connection whose caller has stopped sending its body, or stopped reading its answer, for `seconds`.
 * Silence that is the server's own, as during `?wait=` or while the store holds up an upload, does not count.
 */
export function closeStalledConnections(fastify: FastifyInstance, seconds: number): void {
  const detail = `No more of the body came for ${seconds} s (STALL_SECONDS). Send the request again.`;

  function onSilence(this: ServerResponse): void {
    const { req: request, socket } = this;
    const isOurTurn = request.complete || request.readableLength > 0;
    if (isOurTurn && socket?.writableLength === 0) return void socket.setTimeout(1000 * seconds);
    if (isOurTurn || this.headersSent) return void socket?.destroy();
    const { status, type, body } = describeProblem(new Problem(408, 'body_stalled', detail), request.url);
    this.writeHead(status, { 'content-type': type, connection: 'close' }).end(JSON.stringify(body));
    // Node tells a request that its connection closed only while it has no answer.
    socket?.once('close', () => request.destroy(new Error(detail)));
  }

  fastify.server.timeout = 1000 * seconds;
  fastify.addHook('onRequest', (_request, reply, done) => {
    reply.raw.on('timeout', onSilence);
    done();
  });
}
