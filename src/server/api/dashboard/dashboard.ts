import type { FastifyInstance } from 'fastify';
import { readdirSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { packageFile } from '../../platform/host/package-files.js';
import { STYLE_SOURCE } from '../../../compute/reports/page.js';

/**
 * The dashboard's Content-Security-Policy. A report opened with a key inherits it, so it also allows the report's style
 * sheet.
 */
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

/**
 * Serves the dashboard's static files, which hold no data and need no key. Each file has its own route, which rules out
 * path traversal.
 */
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
