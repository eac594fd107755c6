import type { FastifyInstance } from 'fastify';
import { readdirSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { packageFile } from '../../platform/host/package-files.js';
import { STYLE_SOURCE } from '../../../compute/reports/page.js';

/** A report that is opened with a key inherits this policy, so it allows that one style sheet too. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  `style-src 'self' ${STYLE_SOURCE}`,
  "connect-src 'self'",
  "img-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');
const TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.svg': 'image/svg+xml',
};

/** The files hold no data, so they are open. Each has a route of its own, so no part of a URL becomes a path. */
export function serveDashboard(fastify: FastifyInstance): void {
  const filesIn = (folder: string): string[] =>
    readdirSync(packageFile(folder))
      .filter((name) => extname(name) in TYPES)
      .map((name) => `${folder}/${name}`);
  for (const path of [...filesIn('public'), ...filesIn('dist/clients/dashboard'), 'dist/shared/figures.js']) {
    const headers = {
      'content-type': `${TYPES[extname(path)]}; charset=utf-8`,
      'content-security-policy': POLICY,
      'x-content-type-options': 'nosniff',
      'cache-control': 'no-cache',
    };
    const content = readFileSync(packageFile(path));
    const url = path === 'public/index.html' ? '/' : path.replace(/^\w+/, '/assets');
    fastify.get(url, { config: { access: 'open' } }, (_request, reply) => reply.headers(headers).send(content));
  }
}
