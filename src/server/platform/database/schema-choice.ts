import pg from 'pg';
import type { Logger } from '../logging/logger.js';
import { errorCode, StartupError } from '../errors/startup-error.js';

const NO_PRIVILEGE = '42501';

/**
 * A claim is a SQL comment on the table `installation`, which records the `schema` parameter that the installation is
 * used with.
 */
const claimFor = (parameter = ''): string => `fitserve: schema=${parameter}`;

function unlessForbidden(error: unknown): undefined {
  if (errorCode(error) !== NO_PRIVILEGE) throw error;
}

/** Finds the installation that owns `table`, if a server has ever started on it and this role may read it. */
async function findInstallation(
  client: pg.Client,
  table: string,
): Promise<{ schema: string; claim: string | null } | undefined> {
  const { rows } = await client.query<{ schema: string; claim: string | null }>(
    `SELECT nspname AS schema, obj_description(c.oid, 'pg_class') AS claim
     FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
     WHERE c.oid = to_regclass($1) AND to_regclass(format('%I.model_versions', nspname)) IS NOT NULL`,
    [table],
  );
  return rows.length > 0 && (await client.query(`SELECT FROM ${table}`)).rowCount ? rows[0] : undefined;
}

/**
 * Chooses this installation's schema: the URL's `schema` parameter, or else the first on the search path. Version 0.1.0
 * ignored the parameter, so an installation that it left on the search path is used where it is, unless it has since
 * been claimed under another parameter.
 */
export async function chooseSchema(client: pg.Client, parameter: string | undefined, logger: Logger): Promise<string> {
  const { rows } = await client.query<{ name: string | null }>('SELECT current_schema() AS name');
  const wanted = parameter ?? rows[0].name;
  if (!wanted)
    throw new StartupError(
      'No schema on the search path of DATABASE_URL exists and is open to its user. Create one, or add ?schema=NAME.',
    );
  if (await findInstallation(client, `${pg.escapeIdentifier(wanted)}.installation`)) return wanted;

  const other = await findInstallation(client, 'installation').catch(unlessForbidden);
  if (!other) return wanted;
  if (other.claim === null || (parameter && other.claim === claimFor(parameter))) {
    logger.warn(
      `using the installation in the schema "${other.schema}", where fitserve 0.1.0 put it, and not "${wanted}"; see docs/services.md`,
    );
    return other.schema;
  }
  logger.warn(`starting a new installation in the schema "${wanted}", apart from the one in "${other.schema}"`);
  return wanted;
}

/** Records the parameter for `chooseSchema`, once. A role that does not own the table cannot, and need not. */
export async function claimSchema(client: pg.Client, parameter: string | undefined): Promise<void> {
  const { rowCount } = await client.query(`SELECT WHERE obj_description('installation'::regclass, 'pg_class') IS NULL`);
  if (!rowCount) return;
  await client
    .query(`COMMENT ON TABLE installation IS ${pg.escapeLiteral(claimFor(parameter))}`)
    .catch(unlessForbidden);
}
