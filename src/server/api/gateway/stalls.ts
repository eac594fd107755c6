import type { FastifyInstance } from 'fastify';
import type { ServerResponse } from 'node:http';
import { describeProblem, Problem } from '../../platform/errors/problem.js';

/**
 * Closes a connection whose client has sent no more of its body, or read no more of the response, for `seconds`. Delays
 * that the server causes, as during `?wait=` or backpressure from the store, do not count.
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
    // Node destroys a request on socket close only if no response has been sent, so it is done here.
    socket?.once('close', () => request.destroy(new Error(detail)));
  }

  fastify.server.timeout = 1000 * seconds;
  fastify.addHook('onRequest', (_request, reply, done) => {
    reply.raw.on('timeout', onSilence);
    done();
  });
}
