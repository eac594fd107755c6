import type { FastifyReply } from 'fastify';
import { describeProblem, Problem } from '../../platform/errors/problem.js';
import type { Holder } from './key-ring.js';

const PROBLEM = JSON.stringify(describeProblem(new Problem(401, 'unauthorized', 'The key was revoked.')).body);
const REFUSAL = [
  'HTTP/1.1 401 Unauthorized',
  'www-authenticate: Bearer',
  'content-type: application/problem+json',
  `content-length: ${PROBLEM.length}`,
  'connection: close',
  '',
  PROBLEM,
].join('\r\n');
const LAST_CHUNK = '0\r\n\r\n';

/**
 * Returns the bytes to send before closing. A download gets no final chunk, so its client can tell that it was
 * truncated.
 */
function lastBytesOf(reply: FastifyReply): string {
  if (!reply.raw.headersSent) return REFUSAL;
  const isEventStream = String(reply.getHeader('content-type')).startsWith('text/event-stream');
  return isEventStream && reply.raw.chunkedEncoding && !reply.raw.writableEnded ? LAST_CHUNK : '';
}

/**
 * Ends the request if its key is revoked before the response is complete. It closes the socket, so the route sees an
 * ordinary client disconnect and releases its resources as usual.
 */
export function endOnRevocation({ onRevoked }: Holder, reply: FastifyReply): void {
  const { socket } = reply.request.raw;
  const end = (): void => {
    // A pipelined request has no socket of its own until its turn.
    if (reply.raw.socket) socket.end(lastBytesOf(reply));
    socket.destroy();
  };
  onRevoked.add(end);
  reply.raw.once('close', () => onRevoked.delete(end));
}
