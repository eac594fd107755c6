-- CreateSchema
CREATE SCHEMA IF NOT EXISTS "public";

-- CreateEnum
CREATE TYPE "DatasetStatus" AS ENUM ('processing', 'ready', 'failed');

-- CreateEnum
CREATE TYPE "JobStatus" AS ENUM ('queued', 'running', 'succeeded', 'failed', 'cancelled');

-- CreateEnum
CREATE TYPE "RunKind" AS ENUM ('trial', 'final');

-- CreateTable
CREATE TABLE "datasets" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "status" "DatasetStatus" NOT NULL DEFAULT 'processing',
    "jobId" TEXT NOT NULL,
    "objectKey" TEXT,
    "checksum" TEXT,
    "rowCount" BIGINT,
    "columns" JSON NOT NULL DEFAULT '[]',
    "dialect" JSON,
    "warnings" JSON NOT NULL DEFAULT '[]',
    "lineage" JSON,
    "error" JSON,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "datasets_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "jobs" (
    "id" TEXT NOT NULL,
    "type" TEXT NOT NULL,
    "lane" TEXT NOT NULL,
    "status" "JobStatus" NOT NULL DEFAULT 'queued',
    "spec" JSON NOT NULL,
    "inputs" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "extent" JSON NOT NULL DEFAULT '{}',
    "spentSeconds" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "tickedAt" TIMESTAMPTZ(3),
    "progress" JSON NOT NULL,
    "result" JSON,
    "error" JSON,
    "warnings" JSON NOT NULL DEFAULT '[]',
    "idempotencyKey" TEXT,
    "webhook" JSON,
    "webhookDueAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "startedAt" TIMESTAMPTZ(3),
    "finishedAt" TIMESTAMPTZ(3),

    CONSTRAINT "jobs_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "runs" (
    "id" TEXT NOT NULL,
    "jobId" TEXT NOT NULL,
    "kind" "RunKind" NOT NULL,
    "number" INTEGER NOT NULL,
    "status" "JobStatus" NOT NULL DEFAULT 'queued',
    "candidate" INTEGER NOT NULL,
    "estimator" TEXT NOT NULL,
    "params" JSON NOT NULL,
    "rung" INTEGER NOT NULL DEFAULT 0,
    "effort" JSON NOT NULL DEFAULT '{}',
    "cost" JSON,
    "score" DOUBLE PRECISION,
    "metricsOn" TEXT,
    "foldMetrics" JSON NOT NULL DEFAULT '[]',
    "baseline" JSON NOT NULL DEFAULT '{}',
    "details" JSON NOT NULL DEFAULT '{}',
    "evaluation" JSON,
    "timings" JSON,
    "warnings" JSON NOT NULL DEFAULT '[]',
    "error" JSON,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "runs_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "parts" (
    "jobId" TEXT NOT NULL,
    "number" INTEGER NOT NULL,
    "firstRow" BIGINT NOT NULL,
    "rowCount" INTEGER NOT NULL,
    "isDone" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "parts_pkey" PRIMARY KEY ("jobId","number")
);

-- CreateTable
CREATE TABLE "metrics" (
    "runId" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "value" DOUBLE PRECISION NOT NULL,
    "deviation" DOUBLE PRECISION,

    CONSTRAINT "metrics_pkey" PRIMARY KEY ("runId","name")
);

-- CreateTable
CREATE TABLE "best_parameters" (
    "jobId" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "value" JSON NOT NULL,

    CONSTRAINT "best_parameters_pkey" PRIMARY KEY ("jobId","name")
);

-- CreateTable
CREATE TABLE "models" (
    "name" TEXT NOT NULL,
    "lastVersion" INTEGER NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "models_pkey" PRIMARY KEY ("name")
);

-- CreateTable
CREATE TABLE "model_versions" (
    "name" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "runId" TEXT NOT NULL,
    "datasetId" TEXT NOT NULL,
    "objectKey" TEXT NOT NULL,
    "checksum" TEXT NOT NULL,
    "sizeBytes" INTEGER NOT NULL,
    "contract" JSON NOT NULL,
    "reading" JSON NOT NULL,
    "explanation" JSON NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "model_versions_pkey" PRIMARY KEY ("name","version")
);

-- CreateTable
CREATE TABLE "aliases" (
    "name" TEXT NOT NULL,
    "alias" TEXT NOT NULL,
    "version" INTEGER NOT NULL,

    CONSTRAINT "aliases_pkey" PRIMARY KEY ("name","alias")
);

-- CreateTable
CREATE TABLE "revisions" (
    "topic" TEXT NOT NULL,
    "count" BIGINT NOT NULL,

    CONSTRAINT "revisions_pkey" PRIMARY KEY ("topic")
);

-- CreateTable
CREATE TABLE "installation" (
    "row" INTEGER NOT NULL DEFAULT 1,
    "id" TEXT NOT NULL,

    CONSTRAINT "installation_pkey" PRIMARY KEY ("row")
);

-- CreateTable
CREATE TABLE "api_keys" (
    "id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "scopes" TEXT[],
    "hash" TEXT NOT NULL,
    "requestsPerSecond" INTEGER,
    "idempotencyKey" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "revokedAt" TIMESTAMPTZ(3),

    CONSTRAINT "api_keys_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE UNIQUE INDEX "datasets_jobId_key" ON "datasets"("jobId");

-- CreateIndex
CREATE UNIQUE INDEX "jobs_idempotencyKey_key" ON "jobs"("idempotencyKey");

-- CreateIndex
CREATE INDEX "jobs_status_idx" ON "jobs"("status");

-- CreateIndex
CREATE INDEX "jobs_webhookDueAt_idx" ON "jobs"("webhookDueAt");

-- CreateIndex
CREATE UNIQUE INDEX "runs_jobId_kind_number_key" ON "runs"("jobId", "kind", "number");

-- CreateIndex
CREATE UNIQUE INDEX "model_versions_runId_key" ON "model_versions"("runId");

-- CreateIndex
CREATE UNIQUE INDEX "api_keys_idempotencyKey_key" ON "api_keys"("idempotencyKey");

-- AddForeignKey
ALTER TABLE "datasets" ADD CONSTRAINT "datasets_jobId_fkey" FOREIGN KEY ("jobId") REFERENCES "jobs"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "runs" ADD CONSTRAINT "runs_jobId_fkey" FOREIGN KEY ("jobId") REFERENCES "jobs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "parts" ADD CONSTRAINT "parts_jobId_fkey" FOREIGN KEY ("jobId") REFERENCES "jobs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "metrics" ADD CONSTRAINT "metrics_runId_fkey" FOREIGN KEY ("runId") REFERENCES "runs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "best_parameters" ADD CONSTRAINT "best_parameters_jobId_fkey" FOREIGN KEY ("jobId") REFERENCES "jobs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "model_versions" ADD CONSTRAINT "model_versions_name_fkey" FOREIGN KEY ("name") REFERENCES "models"("name") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "model_versions" ADD CONSTRAINT "model_versions_runId_fkey" FOREIGN KEY ("runId") REFERENCES "runs"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "aliases" ADD CONSTRAINT "aliases_name_version_fkey" FOREIGN KEY ("name", "version") REFERENCES "model_versions"("name", "version") ON DELETE RESTRICT ON UPDATE CASCADE;
