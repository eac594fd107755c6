import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';

/** Returns a loopback port that was free a moment ago. Rejects if `wanted` is given and in use. */
export async function freePort(wanted = 0): Promise<number> {
  const server = createServer().listen(wanted, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
