ALTER TABLE "parts" ADD COLUMN "tally" JSON;

CREATE TABLE "version_inputs" (
    "name" TEXT NOT NULL,
    "version" INTEGER NOT NULL,
    "columns" JSON NOT NULL,
    "rowSketch" JSON NOT NULL,

    CONSTRAINT "version_inputs_pkey" PRIMARY KEY ("name","version")
);

ALTER TABLE "version_inputs" ADD CONSTRAINT "version_inputs_name_version_fkey" FOREIGN KEY ("name", "version") REFERENCES "model_versions"("name", "version") ON DELETE CASCADE ON UPDATE CASCADE;
