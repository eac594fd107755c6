import type { FastifyInstance } from 'fastify';
import { Agent, request as send, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from 'node:http';
import { stopReadingSoon } from '../http/problem.filter.js';

/** Hop-by-hop headers describe one connection, so they are not forwarded. */
const HOP_BY_HOP = new Set(['connection', 'keep-alive', 'expect', 'upgrade']);

const agent = new Agent({ keepAlive: true, maxFreeSockets: 16, noDelay: true });

const endToEnd = (headers: IncomingHttpHeaders, ...others: string[]): IncomingHttpHeaders =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !HOP_BY_HOP.has(name) && !others.includes(name)));

/**
 * Proxies one request, streaming both bodies. When either side disconnects early, the other side is disconnected too.
 */
function forward(request: IncomingMessage, response: ServerResponse, port: number): void {
  const { method, url: path, headers, socket } = request;
  let received: IncomingMessage | undefined;
  const upstream = send({ host: '127.0.0.1', port, agent, method, path, headers: endToEnd(headers) }, (answer) => {
    // A stalled client has already been sent a 408.
    if (response.headersSent) return void upstream.destroy();
    response.writeHead(answer.statusCode ?? 500, endToEnd(answer.headers, 'transfer-encoding'));
    received = answer;
    answer.on('error', () => socket.destroy()).pipe(response);
    // After an early refusal the rest of the body is discarded here, so that the client can reuse its connection.
    answer.on('end', () => {
      if (upstream.writableEnded) return;
      request.unpipe(upstream).resume();
      upstream.destroy();
      stopReadingSoon(request);
    });
  });
  // The response can end before the request body does, so a client disconnect is detected on the socket.
  const hangUp = (): void => void upstream.destroy();
  socket.on('close', hangUp);
  upstream.on('error', () => received?.complete || socket.destroy());
  upstream.on('close', () => socket.off('close', hangUp));
  // Node would hold the headers back until the body starts, and a client may wait for a refusal before it sends one.
  if (headers['transfer-encoding'] || Number(headers['content-length']) > 0) upstream.flushHeaders();
  request.pipe(upstream);
}

/** Proxies requests that match no gateway route to the main thread, which then authenticates and logs them. */
export function forwardOtherRoutes(fastify: FastifyInstance, upstream: { port: number }): void {
  fastify.addHook('onRequest', (request, reply, done) => {
    if (!request.is404) return done();
    request.isForwarded = true;
    void reply.hijack();
    forward(request.raw, reply.raw, upstream.port);
  });
}
