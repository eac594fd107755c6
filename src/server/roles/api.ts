import { KeyRing } from '../api/auth/key-ring.js';
import { serveDashboard } from '../api/dashboard/dashboard.js';
import { Gateway } from '../api/gateway/gateway.js';
import { closeHttpApp, createHttpApp, listen } from '../api/gateway/http-app.js';
import type { Cleanup } from '../platform/host/cleanup.js';
import { useOutageGuard } from '../api/http/outage-guard.js';
import type { Platform } from '../platform/platform.js';
import { errorCode, StartupError } from '../platform/errors/startup-error.js';
import { ApiModule } from './api.module.js';
import { serveDocs } from './docs.js';
import type { MemoryBudget } from '../../compute/runner/memory-budget.js';

/** Starts the API's main thread and its gateway, and returns the public port. */
export async function startApi(platform: Platform, budget: MemoryBudget, cleanup: Cleanup): Promise<number> {
  const app = await createHttpApp(ApiModule.on({ platform, budget }), {
    ...platform,
    ring: (created) => created.get(KeyRing),
  });
  cleanup.add(() => closeHttpApp(app));
  const fastify = app.getHttpAdapter().getInstance();
  useOutageGuard(fastify, platform.notifications);
  serveDocs(app);
  serveDashboard(fastify);
  // Only the gateway closes idle connections, so it never sends a request on one that this server is closing.
  fastify.server.keepAliveTimeout = 0;

  const mainPort = await listen(app, { host: '127.0.0.1', port: 0 });
  return app
    .get(Gateway)
    .listen(mainPort)
    .catch((error: unknown) => {
      if (errorCode(error) !== 'EADDRINUSE') throw error;
      throw new StartupError(`Port ${platform.config.port} is in use. Stop what is using it, or set PORT.`);
    });
}
