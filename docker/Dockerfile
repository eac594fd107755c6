# Debian and not Alpine: ONNX Runtime needs glibc.
FROM node:24-trixie-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
# No install script is needed: the image neither embeds PostgreSQL nor runs Prisma's migration engine.
RUN npm ci --ignore-scripts
COPY nest-cli.json openapi.yaml prisma.config.ts tsconfig*.json ./
COPY prisma prisma
COPY scripts scripts
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:24-trixie-slim
ENV NODE_ENV=production HOST=0.0.0.0 DATA_DIR=/var/lib/fitserve
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json ./
COPY prisma prisma
COPY public public
COPY examples/synthetic-pumps.csv examples/
RUN install -d -o node -g node /var/lib/fitserve
USER node
EXPOSE 3000
ENTRYPOINT ["node", "dist/main.js"]
