CREATE TABLE "database_copies" (
    "fingerprint" TEXT NOT NULL,
    "ownsFrom" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "database_copies_pkey" PRIMARY KEY ("fingerprint")
);

CREATE TABLE "stored_objects" (
    "key" TEXT NOT NULL,
    "recordedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "sweptAt" TIMESTAMPTZ(3),

    CONSTRAINT "stored_objects_pkey" PRIMARY KEY ("key")
);

CREATE TABLE "unfinished_uploads" (
    "uploadId" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "begunAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "unfinished_uploads_pkey" PRIMARY KEY ("uploadId")
);

-- Records what is stored already: tables, models, and the temporary objects of open jobs.
WITH "open" AS (SELECT "id", "type" FROM "jobs" WHERE "status" IN ('queued', 'running'))
INSERT INTO "stored_objects" ("key")
SELECT "objectKey" FROM "datasets" WHERE "objectKey" IS NOT NULL
UNION SELECT "objectKey" FROM "model_versions"
UNION SELECT 'uploads/' || "datasets"."id" FROM "datasets" JOIN "open" ON "open"."id" = "jobId" WHERE "type" = 'ingest'
UNION SELECT 'scores/' || "runs"."id" FROM "runs" JOIN "open" ON "open"."id" = "jobId"
UNION SELECT 'parts/' || "jobId" || '.' || "number" FROM "parts" JOIN "open" ON "open"."id" = "jobId";
