import type { FastifyInstance } from 'fastify';
import { Agent, request as send, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from 'node:http';

/** These describe one connection, and Node sets them anew for the next. */
const HOP_BY_HOP = new Set(['connection', 'keep-alive', 'expect', 'upgrade']);

const agent = new Agent({ keepAlive: true, maxFreeSockets: 16, noDelay: true });

const endToEnd = (headers: IncomingHttpHeaders, ...others: string[]): IncomingHttpHeaders =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !HOP_BY_HOP.has(name) && !others.includes(name)));

/** Both bodies are streamed. When either side hangs up early, so does the other, as if they were connected directly. */
function forward(request: IncomingMessage, response: ServerResponse, port: number): void {
  const { method, url: path, headers, socket } = request;
  const upstream = send({ host: '127.0.0.1', port, agent, method, path, headers: endToEnd(headers) }, (answer) => {
    // A stalled caller has had its answer already.
    if (response.headersSent) return void upstream.destroy();
    response.writeHead(answer.statusCode ?? 500, endToEnd(answer.headers, 'transfer-encoding'));
    answer.on('error', () => socket.destroy()).pipe(response);
  });
  // The answer can end before the request's body does, so it is the socket that tells of a caller who has gone.
  const hangUp = (): void => void upstream.destroy();
  socket.on('close', hangUp);
  upstream.on('error', () => socket.destroy());
  upstream.on('close', () => {
    socket.off('close', hangUp);
    if (!request.complete) socket.destroySoon();
  });
  request.pipe(upstream);
}

/** Passes each request for which the gateway has no route to the main thread, which also checks its key and records it. */
export function forwardOtherRoutes(fastify: FastifyInstance, upstream: { port: number }): void {
  fastify.addHook('onRequest', (request, reply, done) => {
    if (!request.is404) return done();
    request.isForwarded = true;
    void reply.hijack();
    forward(request.raw, reply.raw, upstream.port);
  });
}
