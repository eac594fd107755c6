import { z } from 'zod';
import { StartupError } from '../startup-error.js';

export const storeSettingsSchema = z.object({
  S3_ENDPOINT: z.url({ protocol: /^https?$/, error: 'must be an http:// or https:// URL' }).optional(),
  S3_ACCESS_KEY: z.string().optional(),
  S3_SECRET_KEY: z.string().optional(),
  S3_BUCKET: z.string().default('fitserve'),
  S3_REGION: z.string().default('us-east-1'),
  FILE_CACHE_MB: z.coerce.number().int().positive().default(10_240),
  ORPHAN_SECONDS: z.coerce.number().int().positive().max(2_000_000).default(3600),
});
type StoreSettings = z.output<typeof storeSettingsSchema>;

export interface S3Config {
  endpoint: URL;
  accessKey: string;
  secretKey: string;
  bucket: string;
  region: string;
}

export interface StoreConfig {
  s3?: S3Config;
  fileCacheBytes: number;
  orphanSeconds: number;
}

function s3Config(settings: StoreSettings): S3Config | undefined {
  const { S3_ENDPOINT: endpoint, S3_ACCESS_KEY: accessKey, S3_SECRET_KEY: secretKey } = settings;
  if (!endpoint) return undefined;
  if (!accessKey || !secretKey) throw new StartupError('S3_ENDPOINT needs S3_ACCESS_KEY and S3_SECRET_KEY too.');
  return { endpoint: new URL(endpoint), accessKey, secretKey, bucket: settings.S3_BUCKET, region: settings.S3_REGION };
}

export function storeConfig(settings: StoreSettings): StoreConfig {
  return {
    s3: s3Config(settings),
    fileCacheBytes: settings.FILE_CACHE_MB * 2 ** 20,
    orphanSeconds: settings.ORPHAN_SECONDS,
  };
}
