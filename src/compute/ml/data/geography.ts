/** The mean radius that `haversine` uses, in SQL and in a job's derived columns alike. */
export const EARTH_RADIUS_KM = 6371;
