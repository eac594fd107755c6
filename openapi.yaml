openapi: 3.0.0
paths:
  /health/live:
    get:
      operationId: live
      parameters: []
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Health"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      security: []
      summary: Whether the process answers
      tags:
        - Health
      x-scope: open
  /health/ready:
    get:
      operationId: ready
      parameters: []
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Health"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      security: []
      summary: Whether the database, the queue and the object store can be used
      tags:
        - Health
      x-scope: open
  /metrics:
    get:
      description: Needs the scope `read`.
      operationId: getMetrics
      parameters: []
      responses:
        "200":
          description: The file
          content:
            text/plain:
              schema:
                type: string
                format: binary
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Get metrics in Prometheus's format
      tags:
        - Metrics
      x-scope: read
  /v1/keys:
    post:
      description: Needs the scope `admin`.
      operationId: createKey
      parameters:
        - name: Idempotency-Key
          in: header
          description: A repeat with this key returns the first result.
          required: false
          schema:
            type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/KeyRequest"
      responses:
        "201":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/NewKey"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Create a key
      tags:
        - Keys
      x-scope: admin
    get:
      description: Needs the scope `admin`.
      operationId: listKeys
      parameters:
        - name: limit
          required: false
          in: query
          description: The most items to return.
          schema:
            default: 100
            description: The most items to return.
            type: integer
            minimum: 1
            maximum: 1000
        - name: cursor
          required: false
          in: query
          description: The `nextCursor` of the page before.
          schema:
            description: The `nextCursor` of the page before.
            type: string
            pattern: ^[\w.-]{1,128}$
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Key"
                  nextCursor:
                    nullable: true
                    description: Null on the last page.
                    type: string
                required:
                  - items
                  - nextCursor
                additionalProperties: false
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: List keys, newest first
      tags:
        - Keys
      x-scope: admin
  /v1/keys/{id}:
    delete:
      description: Needs the scope `admin`.
      operationId: revokeKey
      parameters:
        - name: id
          required: true
          in: path
          schema:
            type: string
      responses:
        "204":
          description: Success
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Revoke a key
      tags:
        - Keys
      x-scope: admin
  /v1/catalog:
    get:
      description: Needs the scope `read`.
      operationId: getCatalog
      parameters: []
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Catalog"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: List the estimators, stages and metrics, with JSON Schemas of their parameters
      tags:
        - Catalog
      x-scope: read
  /v1/datasets:
    post:
      description: Needs the scope `write`.
      operationId: uploadDataset
      parameters:
        - name: delimiter
          required: false
          in: query
          description: "The character between fields, or its name: comma, semicolon, tab, pipe or space."
          schema:
            description: "The character between fields, or its name: comma, semicolon, tab, pipe or space."
            type: string
        - name: quote
          required: false
          in: query
          description: "`double` (the default) lets double quotes enclose a field. With `none` they are part of the text."
          schema:
            description: "`double` (the default) lets double quotes enclose a field. With `none` they are part of the text."
            type: string
            enum:
              - double
              - none
        - name: encoding
          required: false
          in: query
          description: The character encoding, such as utf-8, utf-16le, windows-1252 or shift_jis.
          schema:
            description: The character encoding, such as utf-8, utf-16le, windows-1252 or shift_jis.
            type: string
        - name: header
          required: false
          in: query
          description: "Whether the first row holds the column names: true or false."
          schema:
            description: "Whether the first row holds the column names: true or false."
            type: string
        - name: columns
          required: false
          in: query
          description: Names for all the columns, separated by commas. They replace those of a header.
          schema:
            description: Names for all the columns, separated by commas. They replace those of a header.
            type: string
        - name: skipRows
          required: false
          in: query
          description: The number of lines above the header, or above the first row if there is no header.
          schema:
            description: The number of lines above the header, or above the first row if there is no header.
            type: string
        - name: headerRows
          required: false
          in: query
          description: The number of lines that form the header. 0 means that there is none.
          schema:
            description: The number of lines that form the header. 0 means that there is none.
            type: string
        - name: skipFooter
          required: false
          in: query
          description: The number of lines below the table that are not rows. With 0, notes and totals are not looked for.
          schema:
            description: The number of lines below the table that are not rows. With 0, notes and totals are not looked for.
            type: string
        - name: sheet
          required: false
          in: query
          description: A workbook's sheet, by name or by number from 1. Defaults to the largest visible table.
          schema:
            description: A workbook's sheet, by name or by number from 1. Defaults to the largest visible table.
            type: string
        - name: mergedCells
          required: false
          in: query
          description: "What cells merged downwards give: `fill` (the default) a value in each row, `ignore` in the first alone."
          schema:
            description: "What cells merged downwards give: `fill` (the default) a value in each row, `ignore` in the first alone."
            type: string
            enum:
              - fill
              - ignore
        - name: jsonPath
          required: false
          in: query
          description: The keys that lead to the table in a JSON document, such as `result.rows`.
          schema:
            description: The keys that lead to the table in a JSON document, such as `result.rows`.
            type: string
        - name: orient
          required: false
          in: query
          description: "What a JSON object holds: one row (`record`), an object for each column (`columns`), or one for each row
            (`index`)."
          schema:
            description: "What a JSON object holds: one row (`record`), an object for each column (`columns`), or one for each row
              (`index`)."
            type: string
            enum:
              - record
              - columns
              - index
        - name: decimal
          required: false
          in: query
          description: The decimal mark. It settles numbers such as 1,234.
          schema:
            description: The decimal mark. It settles numbers such as 1,234.
            type: string
            enum:
              - .
              - ","
        - name: dateFormat
          required: false
          in: query
          description: dmy, mdy, ymd, or a pattern such as DD/MM/YYYY or %m/%d/%Y. It settles dates such as 01/02/2020.
          schema:
            description: dmy, mdy, ymd, or a pattern such as DD/MM/YYYY or %m/%d/%Y. It settles dates such as 01/02/2020.
            type: string
        - name: offsets
          required: false
          in: query
          description: "What an offset such as +02:00 does: `apply` (the default) converts the time to UTC, `ignore` keeps the
            local time."
          schema:
            description: "What an offset such as +02:00 does: `apply` (the default) converts the time to UTC, `ignore` keeps the
              local time."
            type: string
            enum:
              - apply
              - ignore
        - name: nullValues
          required: false
          in: query
          description: Values that mean missing, separated by commas. In category and text columns they replace the usual words
            (NA, null, ? and the like), so an empty list keeps those as values.
          schema:
            description: Values that mean missing, separated by commas. In category and text columns they replace the usual words
              (NA, null, ? and the like), so an empty list keeps those as values.
            type: string
        - name: types
          required: false
          in: query
          description: Column types, such as `zip:category,*:text`. `*` stands for any text, and an exact name wins over a pattern.
          schema:
            description: Column types, such as `zip:category,*:text`. `*` stands for any text, and an exact name wins over a
              pattern.
            type: string
        - name: onBadRow
          required: false
          in: query
          description: "What a malformed row does: `fail` stops the upload, `skip` drops it, and `pad` gives a short row missing
            values. By default, short rows are padded if they clearly omit empty last fields, and anything else fails."
          schema:
            description: "What a malformed row does: `fail` stops the upload, `skip` drops it, and `pad` gives a short row missing
              values. By default, short rows are padded if they clearly omit empty last fields, and anything else
              fails."
            type: string
            enum:
              - fail
              - skip
              - pad
        - name: name
          required: false
          in: query
          description: By default the name of the file, or of the first of several.
          schema:
            description: By default the name of the file, or of the first of several.
            type: string
            minLength: 1
            maxLength: 255
        - name: wait
          required: false
          in: query
          description: Seconds to hold the reply until the work has ended.
          schema:
            default: 0
            description: Seconds to hold the reply until the work has ended.
            type: number
            minimum: 0
            maximum: 300
        - name: Idempotency-Key
          in: header
          description: A repeat with this key returns the first result.
          required: false
          schema:
            type: string
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required:
                - file
              properties:
                file:
                  oneOf:
                    - type: string
                      format: binary
                    - type: array
                      items:
                        type: string
                        format: binary
                  description: Several files form one table.
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "202":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Dataset"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Upload a file as the raw body, or one or more as the multipart field `file`
      tags:
        - Datasets
      x-scope: write
    put:
      description: Needs the scope `write`.
      operationId: putDataset
      parameters:
        - name: delimiter
          required: false
          in: query
          description: "The character between fields, or its name: comma, semicolon, tab, pipe or space."
          schema:
            description: "The character between fields, or its name: comma, semicolon, tab, pipe or space."
            type: string
        - name: quote
          required: false
          in: query
          description: "`double` (the default) lets double quotes enclose a field. With `none` they are part of the text."
          schema:
            description: "`double` (the default) lets double quotes enclose a field. With `none` they are part of the text."
            type: string
            enum:
              - double
              - none
        - name: encoding
          required: false
          in: query
          description: The character encoding, such as utf-8, utf-16le, windows-1252 or shift_jis.
          schema:
            description: The character encoding, such as utf-8, utf-16le, windows-1252 or shift_jis.
            type: string
        - name: header
          required: false
          in: query
          description: "Whether the first row holds the column names: true or false."
          schema:
            description: "Whether the first row holds the column names: true or false."
            type: string
        - name: columns
          required: false
          in: query
          description: Names for all the columns, separated by commas. They replace those of a header.
          schema:
            description: Names for all the columns, separated by commas. They replace those of a header.
            type: string
        - name: skipRows
          required: false
          in: query
          description: The number of lines above the header, or above the first row if there is no header.
          schema:
            description: The number of lines above the header, or above the first row if there is no header.
            type: string
        - name: headerRows
          required: false
          in: query
          description: The number of lines that form the header. 0 means that there is none.
          schema:
            description: The number of lines that form the header. 0 means that there is none.
            type: string
        - name: skipFooter
          required: false
          in: query
          description: The number of lines below the table that are not rows. With 0, notes and totals are not looked for.
          schema:
            description: The number of lines below the table that are not rows. With 0, notes and totals are not looked for.
            type: string
        - name: sheet
          required: false
          in: query
          description: A workbook's sheet, by name or by number from 1. Defaults to the largest visible table.
          schema:
            description: A workbook's sheet, by name or by number from 1. Defaults to the largest visible table.
            type: string
        - name: mergedCells
          required: false
          in: query
          description: "What cells merged downwards give: `fill` (the default) a value in each row, `ignore` in the first alone."
          schema:
            description: "What cells merged downwards give: `fill` (the default) a value in each row, `ignore` in the first alone."
            type: string
            enum:
              - fill
              - ignore
        - name: jsonPath
          required: false
          in: query
          description: The keys that lead to the table in a JSON document, such as `result.rows`.
          schema:
            description: The keys that lead to the table in a JSON document, such as `result.rows`.
            type: string
        - name: orient
          required: false
          in: query
          description: "What a JSON object holds: one row (`record`), an object for each column (`columns`), or one for each row
            (`index`)."
          schema:
            description: "What a JSON object holds: one row (`record`), an object for each column (`columns`), or one for each row
              (`index`)."
            type: string
            enum:
              - record
              - columns
              - index
        - name: decimal
          required: false
          in: query
          description: The decimal mark. It settles numbers such as 1,234.
          schema:
            description: The decimal mark. It settles numbers such as 1,234.
            type: string
            enum:
              - .
              - ","
        - name: dateFormat
          required: false
          in: query
          description: dmy, mdy, ymd, or a pattern such as DD/MM/YYYY or %m/%d/%Y. It settles dates such as 01/02/2020.
          schema:
            description: dmy, mdy, ymd, or a pattern such as DD/MM/YYYY or %m/%d/%Y. It settles dates such as 01/02/2020.
            type: string
        - name: offsets
          required: false
          in: query
          description: "What an offset such as +02:00 does: `apply` (the default) converts the time to UTC, `ignore` keeps the
            local time."
          schema:
            description: "What an offset such as +02:00 does: `apply` (the default) converts the time to UTC, `ignore` keeps the
              local time."
            type: string
            enum:
              - apply
              - ignore
        - name: nullValues
          required: false
          in: query
          description: Values that mean missing, separated by commas. In category and text columns they replace the usual words
            (NA, null, ? and the like), so an empty list keeps those as values.
          schema:
            description: Values that mean missing, separated by commas. In category and text columns they replace the usual words
              (NA, null, ? and the like), so an empty list keeps those as values.
            type: string
        - name: types
          required: false
          in: query
          description: Column types, such as `zip:category,*:text`. `*` stands for any text, and an exact name wins over a pattern.
          schema:
            description: Column types, such as `zip:category,*:text`. `*` stands for any text, and an exact name wins over a
              pattern.
            type: string
        - name: onBadRow
          required: false
          in: query
          description: "What a malformed row does: `fail` stops the upload, `skip` drops it, and `pad` gives a short row missing
            values. By default, short rows are padded if they clearly omit empty last fields, and anything else fails."
          schema:
            description: "What a malformed row does: `fail` stops the upload, `skip` drops it, and `pad` gives a short row missing
              values. By default, short rows are padded if they clearly omit empty last fields, and anything else
              fails."
            type: string
            enum:
              - fail
              - skip
              - pad
        - name: name
          required: false
          in: query
          description: By default the name of the file, or of the first of several.
          schema:
            description: By default the name of the file, or of the first of several.
            type: string
            minLength: 1
            maxLength: 255
        - name: wait
          required: false
          in: query
          description: Seconds to hold the reply until the work has ended.
          schema:
            default: 0
            description: Seconds to hold the reply until the work has ended.
            type: number
            minimum: 0
            maximum: 300
        - name: Idempotency-Key
          in: header
          description: A repeat with this key returns the first result.
          required: false
          schema:
            type: string
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required:
                - file
              properties:
                file:
                  oneOf:
                    - type: string
                      format: binary
                    - type: array
                      items:
                        type: string
                        format: binary
                  description: Several files form one table.
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "202":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Dataset"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Upload a file, as `curl -T` sends it
      tags:
        - Datasets
      x-scope: write
    get:
      description: Needs the scope `read`.
      operationId: listDatasets
      parameters:
        - name: limit
          required: false
          in: query
          description: The most items to return.
          schema:
            default: 100
            description: The most items to return.
            type: integer
            minimum: 1
            maximum: 1000
        - name: cursor
          required: false
          in: query
          description: The `nextCursor` of the page before.
          schema:
            description: The `nextCursor` of the page before.
            type: string
            pattern: ^[\w.-]{1,128}$
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Dataset"
                  nextCursor:
                    nullable: true
                    description: Null on the last page.
                    type: string
                required:
                  - items
                  - nextCursor
                additionalProperties: false
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: List datasets, newest first
      tags:
        - Datasets
      x-scope: read
  /v1/datasets/{fileName}:
    put:
      description: Needs the scope `write`.
      operationId: putNamedDataset
      parameters:
        - name: delimiter
          required: false
          in: query
          description: "The character between fields, or its name: comma, semicolon, tab, pipe or space."
          schema:
            description: "The character between fields, or its name: comma, semicolon, tab, pipe or space."
            type: string
        - name: quote
          required: false
          in: query
          description: "`double` (the default) lets double quotes enclose a field. With `none` they are part of the text."
          schema:
            description: "`double` (the default) lets double quotes enclose a field. With `none` they are part of the text."
            type: string
            enum:
              - double
              - none
        - name: encoding
          required: false
          in: query
          description: The character encoding, such as utf-8, utf-16le, windows-1252 or shift_jis.
          schema:
            description: The character encoding, such as utf-8, utf-16le, windows-1252 or shift_jis.
            type: string
        - name: header
          required: false
          in: query
          description: "Whether the first row holds the column names: true or false."
          schema:
            description: "Whether the first row holds the column names: true or false."
            type: string
        - name: columns
          required: false
          in: query
          description: Names for all the columns, separated by commas. They replace those of a header.
          schema:
            description: Names for all the columns, separated by commas. They replace those of a header.
            type: string
        - name: skipRows
          required: false
          in: query
          description: The number of lines above the header, or above the first row if there is no header.
          schema:
            description: The number of lines above the header, or above the first row if there is no header.
            type: string
        - name: headerRows
          required: false
          in: query
          description: The number of lines that form the header. 0 means that there is none.
          schema:
            description: The number of lines that form the header. 0 means that there is none.
            type: string
        - name: skipFooter
          required: false
          in: query
          description: The number of lines below the table that are not rows. With 0, notes and totals are not looked for.
          schema:
            description: The number of lines below the table that are not rows. With 0, notes and totals are not looked for.
            type: string
        - name: sheet
          required: false
          in: query
          description: A workbook's sheet, by name or by number from 1. Defaults to the largest visible table.
          schema:
            description: A workbook's sheet, by name or by number from 1. Defaults to the largest visible table.
            type: string
        - name: mergedCells
          required: false
          in: query
          description: "What cells merged downwards give: `fill` (the default) a value in each row, `ignore` in the first alone."
          schema:
            description: "What cells merged downwards give: `fill` (the default) a value in each row, `ignore` in the first alone."
            type: string
            enum:
              - fill
              - ignore
        - name: jsonPath
          required: false
          in: query
          description: The keys that lead to the table in a JSON document, such as `result.rows`.
          schema:
            description: The keys that lead to the table in a JSON document, such as `result.rows`.
            type: string
        - name: orient
          required: false
          in: query
          description: "What a JSON object holds: one row (`record`), an object for each column (`columns`), or one for each row
            (`index`)."
          schema:
            description: "What a JSON object holds: one row (`record`), an object for each column (`columns`), or one for each row
              (`index`)."
            type: string
            enum:
              - record
              - columns
              - index
        - name: decimal
          required: false
          in: query
          description: The decimal mark. It settles numbers such as 1,234.
          schema:
            description: The decimal mark. It settles numbers such as 1,234.
            type: string
            enum:
              - .
              - ","
        - name: dateFormat
          required: false
          in: query
          description: dmy, mdy, ymd, or a pattern such as DD/MM/YYYY or %m/%d/%Y. It settles dates such as 01/02/2020.
          schema:
            description: dmy, mdy, ymd, or a pattern such as DD/MM/YYYY or %m/%d/%Y. It settles dates such as 01/02/2020.
            type: string
        - name: offsets
          required: false
          in: query
          description: "What an offset such as +02:00 does: `apply` (the default) converts the time to UTC, `ignore` keeps the
            local time."
          schema:
            description: "What an offset such as +02:00 does: `apply` (the default) converts the time to UTC, `ignore` keeps the
              local time."
            type: string
            enum:
              - apply
              - ignore
        - name: nullValues
          required: false
          in: query
          description: Values that mean missing, separated by commas. In category and text columns they replace the usual words
            (NA, null, ? and the like), so an empty list keeps those as values.
          schema:
            description: Values that mean missing, separated by commas. In category and text columns they replace the usual words
              (NA, null, ? and the like), so an empty list keeps those as values.
            type: string
        - name: types
          required: false
          in: query
          description: Column types, such as `zip:category,*:text`. `*` stands for any text, and an exact name wins over a pattern.
          schema:
            description: Column types, such as `zip:category,*:text`. `*` stands for any text, and an exact name wins over a
              pattern.
            type: string
        - name: onBadRow
          required: false
          in: query
          description: "What a malformed row does: `fail` stops the upload, `skip` drops it, and `pad` gives a short row missing
            values. By default, short rows are padded if they clearly omit empty last fields, and anything else fails."
          schema:
            description: "What a malformed row does: `fail` stops the upload, `skip` drops it, and `pad` gives a short row missing
              values. By default, short rows are padded if they clearly omit empty last fields, and anything else
              fails."
            type: string
            enum:
              - fail
              - skip
              - pad
        - name: name
          required: false
          in: query
          description: By default the name of the file, or of the first of several.
          schema:
            description: By default the name of the file, or of the first of several.
            type: string
            minLength: 1
            maxLength: 255
        - name: wait
          required: false
          in: query
          description: Seconds to hold the reply until the work has ended.
          schema:
            default: 0
            description: Seconds to hold the reply until the work has ended.
            type: number
            minimum: 0
            maximum: 300
        - name: Idempotency-Key
          in: header
          description: A repeat with this key returns the first result.
          required: false
          schema:
            type: string
        - name: fileName
          required: true
          in: path
          schema:
            type: string
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              required:
                - file
              properties:
                file:
                  oneOf:
                    - type: string
                      format: binary
                    - type: array
                      items:
                        type: string
                        format: binary
                  description: Several files form one table.
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "202":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Dataset"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Upload a file, as `curl -T` sends it to a URL that ends in a slash
      tags:
        - Datasets
      x-scope: write
  /v1/datasets/derive:
    post:
      description: Needs the scope `write`.
      operationId: deriveDataset
      parameters:
        - name: wait
          required: false
          in: query
          description: Seconds to hold the reply until the work has ended.
          schema:
            default: 0
            description: Seconds to hold the reply until the work has ended.
            type: number
            minimum: 0
            maximum: 300
        - name: Idempotency-Key
          in: header
          description: A repeat with this key returns the first result.
          required: false
          schema:
            type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/DeriveRequest"
      responses:
        "202":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Dataset"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Make a dataset from one SELECT over others
      tags:
        - Datasets
      x-scope: write
  /v1/datasets/{id}/clean:
    post:
      description: Needs the scope `write`.
      operationId: cleanDataset
      parameters:
        - name: id
          required: true
          in: path
          schema:
            type: string
        - name: wait
          required: false
          in: query
          description: Seconds to hold the reply until the work has ended.
          schema:
            default: 0
            description: Seconds to hold the reply until the work has ended.
            type: number
            minimum: 0
            maximum: 300
        - name: Idempotency-Key
          in: header
          description: A repeat with this key returns the first result.
          required: false
          schema:
            type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/CleanRequest"
      responses:
        "202":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Dataset"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Make a cleaned copy of a dataset
      tags:
        - Datasets
      x-scope: write
  /v1/datasets/{id}:
    get:
      description: Needs the scope `read`.
      operationId: getDataset
      parameters:
        - name: id
          required: true
          in: path
          schema:
            type: string
        - name: wait
          required: false
          in: query
          description: Seconds to hold the reply until the work has ended.
          schema:
            default: 0
            description: Seconds to hold the reply until the work has ended.
            type: number
            minimum: 0
            maximum: 300
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Dataset"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Get a dataset
      tags:
        - Datasets
      x-scope: read
    delete:
      description: Needs the scope `write`.
      operationId: deleteDataset
      parameters:
        - name: id
          required: true
          in: path
          schema:
            type: string
      responses:
        "204":
          description: Success
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Delete a dataset. Its models and the datasets derived from it stay
      tags:
        - Datasets
      x-scope: write
  /v1/datasets/{id}/rows:
    get:
      description: Needs the scope `read`.
      operationId: listRows
      parameters:
        - name: id
          required: true
          in: path
          schema:
            type: string
        - name: limit
          required: false
          in: query
          description: The most items to return.
          schema:
            default: 100
            description: The most items to return.
            type: integer
            minimum: 1
            maximum: 1000
        - name: cursor
          required: false
          in: query
          description: The `nextCursor` of the page before.
          schema:
            description: The `nextCursor` of the page before.
            type: string
            pattern: ^\d{1,12}$
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Row"
                  nextCursor:
                    nullable: true
                    description: Null on the last page.
                    type: string
                required:
                  - items
                  - nextCursor
                additionalProperties: false
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: List a dataset's rows, in file order
      tags:
        - Datasets
      x-scope: read
  /v1/datasets/{id}/profile:
    get:
      description: Needs the scope `read`.
      operationId: getProfile
      parameters:
        - name: id
          required: true
          in: path
          schema:
            type: string
        - name: by
          required: false
          in: query
          description: Adds the statistics of each value of this column.
          schema:
            description: Adds the statistics of each value of this column.
            type: string
            minLength: 1
        - name: columns
          required: false
          in: query
          description: "Only these columns: names or patterns with `*`, separated by commas."
          schema:
            description: "Only these columns: names or patterns with `*`, separated by commas."
            type: string
            minLength: 1
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                type: object
                properties:
                  rowCount:
                    type: integer
                    minimum: 0
                    maximum: 9007199254740991
                    description: The number of rows in the dataset.
                  columns:
                    type: array
                    items:
                      type: object
                      properties:
                        name:
                          type: string
                          description: The column's name.
                        type:
                          type: string
                          enum:
                            - integer
                            - number
                            - boolean
                            - category
                            - text
                            - date
                            - timestamp
                          description: The column's type. A statistic that does not apply to it is null.
                        count:
                          type: integer
                          minimum: 0
                          maximum: 9007199254740991
                          description: The number of rows with a value.
                        missing:
                          type: integer
                          minimum: 0
                          maximum: 9007199254740991
                          description: The number of rows without a value.
                        distinct:
                          type: integer
                          minimum: 0
                          maximum: 9007199254740991
                          description: The exact number of different values, missing aside.
                        min:
                          nullable: true
                          description: The smallest value. Integers beyond 2^53 are strings.
                          anyOf:
                            - type: number
                            - type: string
                            - type: boolean
                        max:
                          nullable: true
                          description: The largest value. Integers beyond 2^53 are strings.
                          anyOf:
                            - type: number
                            - type: string
                            - type: boolean
                        mean:
                          nullable: true
                          description: The arithmetic mean. For a boolean, the share of true.
                          anyOf:
                            - type: number
                            - type: string
                        stddev:
                          nullable: true
                          description: The sample standard deviation, with n - 1 in the divisor.
                          type: number
                        q1:
                          nullable: true
                          description: The first quartile, by linear interpolation.
                          anyOf:
                            - type: number
                            - type: string
                        median:
                          nullable: true
                          description: The second quartile, by linear interpolation.
                          anyOf:
                            - type: number
                            - type: string
                        q3:
                          nullable: true
                          description: The third quartile, by linear interpolation.
                          anyOf:
                            - type: number
                            - type: string
                        mode:
                          nullable: true
                          description: The most frequent value. The smallest wins a tie.
                          anyOf:
                            - type: number
                            - type: string
                            - type: boolean
                        whiskers:
                          nullable: true
                          description: The whiskers of Tukey's box plot.
                          type: object
                          properties:
                            low:
                              anyOf:
                                - type: number
                                - type: string
                              description: The smallest value that is at most 1.5 interquartile ranges below `q1`.
                            high:
                              anyOf:
                                - type: number
                                - type: string
                              description: The largest value that is at most 1.5 interquartile ranges above `q3`.
                            outliers:
                              type: integer
                              minimum: 0
                              maximum: 9007199254740991
                              description: The number of values beyond the whiskers.
                          required:
                            - low
                            - high
                            - outliers
                          additionalProperties: false
                        histogram:
                          nullable: true
                          description: Bins of equal width, the same in every group.
                          type: array
                          items:
                            type: object
                            properties:
                              from:
                                anyOf:
                                  - type: number
                                  - type: string
                                description: The lower edge, which belongs to the bin.
                              to:
                                anyOf:
                                  - type: number
                                  - type: string
                                description: The upper edge, which belongs to the next bin. The last bin holds the maximum.
                              count:
                                type: integer
                                minimum: 0
                                maximum: 9007199254740991
                                description: The number of values in the bin.
                            required:
                              - from
                              - to
                              - count
                            additionalProperties: false
                        topValues:
                          type: array
                          items:
                            type: object
                            properties:
                              value:
                                anyOf:
                                  - type: number
                                  - type: string
                                  - type: boolean
                                description: A text of more than 100 characters is cut, and ends in "…".
                              count:
                                type: integer
                                minimum: 0
                                maximum: 9007199254740991
                                description: The number of rows with this value.
                            required:
                              - value
                              - count
                            additionalProperties: false
                          description: The 10 most frequent values, by falling count and then by value.
                      required:
                        - name
                        - type
                        - count
                        - missing
                        - distinct
                        - min
                        - max
                        - mean
                        - stddev
                        - q1
                        - median
                        - q3
                        - mode
                        - whiskers
                        - histogram
                        - topValues
                      additionalProperties: false
                    description: The statistics of all rows.
                  correlation:
                    type: object
                    properties:
                      columns:
                        type: array
                        items:
                          type: string
                        description: The numeric and boolean columns, at most 1,000, in the order of `matrix`.
                      matrix:
                        type: array
                        items:
                          type: array
                          items:
                            nullable: true
                            type: number
                        description: Pearson's r over the rows in which both columns have a value. Null where it is undefined.
                    required:
                      - columns
                      - matrix
                    additionalProperties: false
                    description: The Pearson matrix of all rows.
                  groups:
                    type: array
                    items:
                      type: object
                      properties:
                        value:
                          nullable: true
                          description: The value of the `by` column. Null is the group in which it is missing.
                          anyOf:
                            - type: number
                            - type: string
                            - type: boolean
                        rowCount:
                          type: integer
                          minimum: 0
                          maximum: 9007199254740991
                          description: The number of rows in the group.
                        columns:
                          type: array
                          items:
                            type: object
                            properties:
                              name:
                                type: string
                                description: The column's name.
                              type:
                                type: string
                                enum:
                                  - integer
                                  - number
                                  - boolean
                                  - category
                                  - text
                                  - date
                                  - timestamp
                                description: The column's type. A statistic that does not apply to it is null.
                              count:
                                type: integer
                                minimum: 0
                                maximum: 9007199254740991
                                description: The number of rows with a value.
                              missing:
                                type: integer
                                minimum: 0
                                maximum: 9007199254740991
                                description: The number of rows without a value.
                              distinct:
                                type: integer
                                minimum: 0
                                maximum: 9007199254740991
                                description: The exact number of different values, missing aside.
                              min:
                                nullable: true
                                description: The smallest value. Integers beyond 2^53 are strings.
                                anyOf:
                                  - type: number
                                  - type: string
                                  - type: boolean
                              max:
                                nullable: true
                                description: The largest value. Integers beyond 2^53 are strings.
                                anyOf:
                                  - type: number
                                  - type: string
                                  - type: boolean
                              mean:
                                nullable: true
                                description: The arithmetic mean. For a boolean, the share of true.
                                anyOf:
                                  - type: number
                                  - type: string
                              stddev:
                                nullable: true
                                description: The sample standard deviation, with n - 1 in the divisor.
                                type: number
                              q1:
                                nullable: true
                                description: The first quartile, by linear interpolation.
                                anyOf:
                                  - type: number
                                  - type: string
                              median:
                                nullable: true
                                description: The second quartile, by linear interpolation.
                                anyOf:
                                  - type: number
                                  - type: string
                              q3:
                                nullable: true
                                description: The third quartile, by linear interpolation.
                                anyOf:
                                  - type: number
                                  - type: string
                              mode:
                                nullable: true
                                description: The most frequent value. The smallest wins a tie.
                                anyOf:
                                  - type: number
                                  - type: string
                                  - type: boolean
                              whiskers:
                                nullable: true
                                description: The whiskers of Tukey's box plot.
                                type: object
                                properties:
                                  low:
                                    anyOf:
                                      - type: number
                                      - type: string
                                    description: The smallest value that is at most 1.5 interquartile ranges below `q1`.
                                  high:
                                    anyOf:
                                      - type: number
                                      - type: string
                                    description: The largest value that is at most 1.5 interquartile ranges above `q3`.
                                  outliers:
                                    type: integer
                                    minimum: 0
                                    maximum: 9007199254740991
                                    description: The number of values beyond the whiskers.
                                required:
                                  - low
                                  - high
                                  - outliers
                                additionalProperties: false
                              histogram:
                                nullable: true
                                description: Bins of equal width, the same in every group.
                                type: array
                                items:
                                  type: object
                                  properties:
                                    from:
                                      anyOf:
                                        - type: number
                                        - type: string
                                      description: The lower edge, which belongs to the bin.
                                    to:
                                      anyOf:
                                        - type: number
                                        - type: string
                                      description: The upper edge, which belongs to the next bin. The last bin holds the maximum.
                                    count:
                                      type: integer
                                      minimum: 0
                                      maximum: 9007199254740991
                                      description: The number of values in the bin.
                                  required:
                                    - from
                                    - to
                                    - count
                                  additionalProperties: false
                              topValues:
                                type: array
                                items:
                                  type: object
                                  properties:
                                    value:
                                      anyOf:
                                        - type: number
                                        - type: string
                                        - type: boolean
                                      description: A text of more than 100 characters is cut, and ends in "…".
                                    count:
                                      type: integer
                                      minimum: 0
                                      maximum: 9007199254740991
                                      description: The number of rows with this value.
                                  required:
                                    - value
                                    - count
                                  additionalProperties: false
                                description: The 10 most frequent values, by falling count and then by value.
                            required:
                              - name
                              - type
                              - count
                              - missing
                              - distinct
                              - min
                              - max
                              - mean
                              - stddev
                              - q1
                              - median
                              - q3
                              - mode
                              - whiskers
                              - histogram
                              - topValues
                            additionalProperties: false
                          description: The statistics of the group's rows.
                      required:
                        - value
                        - rowCount
                        - columns
                      additionalProperties: false
                    description: One group for each value of `by`, in rising order. Empty without `by`.
                  warnings:
                    type: array
                    items:
                      type: object
                      properties:
                        code:
                          type: string
                          description: The kind of warning, such as constant_columns.
                        message:
                          type: string
                          description: What was found, and in which columns.
                      required:
                        - code
                        - message
                      additionalProperties: false
                    description: At most one warning of each kind.
                required:
                  - rowCount
                  - columns
                  - correlation
                  - groups
                  - warnings
                additionalProperties: false
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Get statistics of the columns, overall and by a class
      tags:
        - Datasets
      x-scope: read
  /v1/datasets/{id}/query:
    post:
      description: Needs the scope `read`.
      operationId: queryDataset
      parameters:
        - name: id
          required: true
          in: path
          schema:
            type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/QueryRequest"
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/QueryResult"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Answer a small SELECT over the table `data`
      tags:
        - Datasets
      x-scope: read
  /v1/datasets/{id}/download:
    get:
      description: Needs the scope `read`.
      operationId: downloadDataset
      parameters:
        - name: id
          required: true
          in: path
          schema:
            type: string
        - name: format
          required: false
          in: query
          schema:
            default: csv
            type: string
            enum:
              - csv
              - parquet
        - name: raw
          required: false
          in: query
          description: In CSV, leaves out the ' before text that a spreadsheet would run as a formula.
          schema:
            description: In CSV, leaves out the ' before text that a spreadsheet would run as a formula.
            type: string
      responses:
        "200":
          description: The file
          content:
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Download a dataset
      tags:
        - Datasets
      x-scope: read
  /v1/jobs:
    post:
      description: Needs the scope `write`.
      operationId: createJob
      parameters:
        - name: wait
          required: false
          in: query
          description: Seconds to hold the reply until the work has ended.
          schema:
            default: 0
            description: Seconds to hold the reply until the work has ended.
            type: number
            minimum: 0
            maximum: 300
        - name: Idempotency-Key
          in: header
          description: A repeat with this key returns the first result.
          required: false
          schema:
            type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/JobRequest"
      responses:
        "202":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Submit a job
      tags:
        - Jobs
      x-scope: write
    get:
      description: Needs the scope `read`.
      operationId: listJobs
      parameters:
        - name: limit
          required: false
          in: query
          description: The most items to return.
          schema:
            default: 100
            description: The most items to return.
            type: integer
            minimum: 1
            maximum: 1000
        - name: cursor
          required: false
          in: query
          description: The `nextCursor` of the page before.
          schema:
            description: The `nextCursor` of the page before.
            type: string
            pattern: ^[\w.-]{1,128}$
        - name: type
          required: false
          in: query
          schema:
            type: string
            enum:
              - ingest
              - clean
              - derive
              - train
              - tune
              - score
        - name: status
          required: false
          in: query
          schema:
            type: string
            enum:
              - queued
              - running
              - succeeded
              - failed
              - cancelled
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Job"
                  nextCursor:
                    nullable: true
                    description: Null on the last page.
                    type: string
                required:
                  - items
                  - nextCursor
                additionalProperties: false
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: List jobs, newest first
      tags:
        - Jobs
      x-scope: read
  /v1/jobs/{id}:
    get:
      description: Needs the scope `read`.
      operationId: getJob
      parameters:
        - name: id
          required: true
          in: path
          schema:
            type: string
        - name: wait
          required: false
          in: query
          description: Seconds to hold the reply until the work has ended.
          schema:
            default: 0
            description: Seconds to hold the reply until the work has ended.
            type: number
            minimum: 0
            maximum: 300
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Get a job
      tags:
        - Jobs
      x-scope: read
  /v1/jobs/{id}/events:
    get:
      description: Needs the scope `read`.
      operationId: followJob
      parameters:
        - name: id
          required: true
          in: path
          schema:
            type: string
      responses:
        "200":
          description: The file
          content:
            text/event-stream:
              schema:
                type: string
                format: binary
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: "Follow a job: `progress` events and then `end`, each with the job as its data"
      tags:
        - Jobs
      x-scope: read
  /v1/jobs/{id}/cancel:
    post:
      description: Needs the scope `write`.
      operationId: cancelJob
      parameters:
        - name: id
          required: true
          in: path
          schema:
            type: string
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Cancel a job
      tags:
        - Jobs
      x-scope: write
  /v1/models:
    get:
      description: Needs the scope `read`.
      operationId: listModels
      parameters:
        - name: limit
          required: false
          in: query
          description: The most items to return.
          schema:
            default: 100
            description: The most items to return.
            type: integer
            minimum: 1
            maximum: 1000
        - name: cursor
          required: false
          in: query
          description: The `nextCursor` of the page before.
          schema:
            description: The `nextCursor` of the page before.
            type: string
            pattern: ^[\w.-]{1,128}$
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Model"
                  nextCursor:
                    nullable: true
                    description: Null on the last page.
                    type: string
                required:
                  - items
                  - nextCursor
                additionalProperties: false
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: List the newest version of each model, by name
      tags:
        - Models
      x-scope: read
  /v1/models/{ref}:
    get:
      description: Needs the scope `read`.
      operationId: getModel
      parameters:
        - name: ref
          required: true
          in: path
          schema:
            type: string
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Model"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: "Get a version: `name@3`, `name@alias`, or `name` for the alias production or else the newest"
      tags:
        - Models
      x-scope: read
    delete:
      description: Needs the scope `write`.
      operationId: deleteModel
      parameters:
        - name: ref
          required: true
          in: path
          schema:
            type: string
        - name: allVersions
          required: false
          in: query
          description: Deletes every version of the model.
          schema:
            description: Deletes every version of the model.
            type: string
      responses:
        "204":
          description: Success
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Delete a version that no alias holds
      tags:
        - Models
      x-scope: write
  /v1/models/{name}/versions:
    get:
      description: Needs the scope `read`.
      operationId: listVersions
      parameters:
        - name: name
          required: true
          in: path
          schema:
            type: string
        - name: limit
          required: false
          in: query
          description: The most items to return.
          schema:
            default: 100
            description: The most items to return.
            type: integer
            minimum: 1
            maximum: 1000
        - name: cursor
          required: false
          in: query
          description: The `nextCursor` of the page before.
          schema:
            description: The `nextCursor` of the page before.
            type: string
            pattern: ^\d{1,12}$
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Model"
                  nextCursor:
                    nullable: true
                    description: Null on the last page.
                    type: string
                required:
                  - items
                  - nextCursor
                additionalProperties: false
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: List a model's versions, newest first
      tags:
        - Models
      x-scope: read
  /v1/models/{name}/aliases/{alias}:
    put:
      description: Needs the scope `write`.
      operationId: setAlias
      parameters:
        - name: name
          required: true
          in: path
          schema:
            type: string
        - name: alias
          required: true
          in: path
          schema:
            type: string
        - name: safe
          required: false
          in: query
          description: Refuses with 409 `breaks_callers` where it would otherwise warn.
          schema:
            description: Refuses with 409 `breaks_callers` where it would otherwise warn.
            type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/AliasRequest"
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Alias"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Point an alias at a version
      tags:
        - Models
      x-scope: write
    delete:
      description: Needs the scope `write`.
      operationId: deleteAlias
      parameters:
        - name: name
          required: true
          in: path
          schema:
            type: string
        - name: alias
          required: true
          in: path
          schema:
            type: string
      responses:
        "204":
          description: Success
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Delete an alias
      tags:
        - Models
      x-scope: write
  /v1/models/{ref}/onnx:
    get:
      description: Needs the scope `read`.
      operationId: downloadModel
      parameters:
        - name: ref
          required: true
          in: path
          schema:
            type: string
      responses:
        "200":
          description: The file
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Download a model's ONNX file
      tags:
        - Models
      x-scope: read
  /v1/runs:
    get:
      description: Needs the scope `read`.
      operationId: listRuns
      parameters:
        - name: limit
          required: false
          in: query
          description: The most items to return.
          schema:
            default: 100
            description: The most items to return.
            type: integer
            minimum: 1
            maximum: 1000
        - name: cursor
          required: false
          in: query
          description: The `nextCursor` of the page before.
          schema:
            description: The `nextCursor` of the page before.
            type: string
            pattern: ^\d{1,12}$
        - name: jobId
          required: false
          in: query
          description: Only this job's runs.
          schema:
            description: Only this job's runs.
            type: string
        - name: kind
          required: false
          in: query
          schema:
            type: string
            enum:
              - trial
              - final
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Run"
                  nextCursor:
                    nullable: true
                    description: Null on the last page.
                    type: string
                required:
                  - items
                  - nextCursor
                additionalProperties: false
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: "List runs: each job's final fit, then its trials from best to worst"
      tags:
        - Runs
      x-scope: read
  /v1/jobs/{id}/leaderboard:
    get:
      description: Needs the scope `read`.
      operationId: getLeaderboard
      parameters:
        - name: id
          required: true
          in: path
          schema:
            type: string
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Leaderboard"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Get a search's trials from best to worst, also while it runs
      tags:
        - Runs
      x-scope: read
  /v1/runs/{id}:
    get:
      description: Needs the scope `read`.
      operationId: getRun
      parameters:
        - name: id
          required: true
          in: path
          schema:
            type: string
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Run"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Get a run
      tags:
        - Runs
      x-scope: read
  /v1/models/{ref}/predict:
    post:
      description: Needs the scope `predict`.
      operationId: predict
      parameters:
        - name: ref
          required: true
          in: path
          schema:
            type: string
        - name: delimiter
          required: false
          in: query
          description: "The character between fields, or its name: comma, semicolon, tab, pipe or space."
          schema:
            type: string
        - name: quote
          required: false
          in: query
          description: "`double` (the default) lets double quotes enclose a field. With `none` they are part of the text."
          schema:
            type: string
        - name: encoding
          required: false
          in: query
          description: The character encoding, such as utf-8, utf-16le, windows-1252 or shift_jis.
          schema:
            type: string
        - name: header
          required: false
          in: query
          description: "Whether the first row holds the column names: true or false."
          schema:
            type: string
        - name: columns
          required: false
          in: query
          description: Names for all the columns, separated by commas. They replace those of a header.
          schema:
            type: string
        - name: skipRows
          required: false
          in: query
          description: The number of lines above the header, or above the first row if there is no header.
          schema:
            type: string
        - name: headerRows
          required: false
          in: query
          description: The number of lines that form the header. 0 means that there is none.
          schema:
            type: string
        - name: skipFooter
          required: false
          in: query
          description: The number of lines below the table that are not rows. With 0, notes and totals are not looked for.
          schema:
            type: string
        - name: sheet
          required: false
          in: query
          description: A workbook's sheet, by name or by number from 1. Defaults to the largest visible table.
          schema:
            type: string
        - name: mergedCells
          required: false
          in: query
          description: "What cells merged downwards give: `fill` (the default) a value in each row, `ignore` in the first alone."
          schema:
            type: string
        - name: jsonPath
          required: false
          in: query
          description: The keys that lead to the table in a JSON document, such as `result.rows`.
          schema:
            type: string
        - name: orient
          required: false
          in: query
          description: "What a JSON object holds: one row (`record`), an object for each column (`columns`), or one for each row
            (`index`)."
          schema:
            type: string
        - name: decimal
          required: false
          in: query
          description: The decimal mark. It settles numbers such as 1,234.
          schema:
            type: string
        - name: dateFormat
          required: false
          in: query
          description: dmy, mdy, ymd, or a pattern such as DD/MM/YYYY or %m/%d/%Y. It settles dates such as 01/02/2020.
          schema:
            type: string
        - name: offsets
          required: false
          in: query
          description: "What an offset such as +02:00 does: `apply` (the default) converts the time to UTC, `ignore` keeps the
            local time."
          schema:
            type: string
        - name: nullValues
          required: false
          in: query
          description: Values that mean missing, separated by commas. In category and text columns they replace the usual words
            (NA, null, ? and the like), so an empty list keeps those as values.
          schema:
            type: string
        - name: types
          required: false
          in: query
          description: Column types, such as `zip:category,*:text`. `*` stands for any text, and an exact name wins over a pattern.
          schema:
            type: string
        - name: onBadRow
          required: false
          in: query
          description: "What a malformed row does: `fail` stops the upload, `skip` drops it, and `pad` gives a short row missing
            values. By default, short rows are padded if they clearly omit empty last fields, and anything else fails."
          schema:
            type: string
        - name: strict
          required: false
          in: query
          description: Refuses with a 422 an unseen category, a number far out of range, an unexpected gap, or rows that would be
            skipped as blank, totals or notes. Otherwise their codes are in the header `Fitserve-Warnings`.
          schema:
            type: boolean
        - name: threshold
          required: false
          in: query
          description: "Two classes: the positive one is answered from this probability on, in place of the model's own threshold."
          schema:
            type: number
        - name: interval
          required: false
          in: query
          description: "Regression: adds the bounds between which this share of true values lies."
          schema:
            type: number
        - name: raw
          required: false
          in: query
          description: In CSV, leaves out the ' before a label that a spreadsheet would run as a formula.
          schema:
            type: boolean
        - name: format
          required: false
          in: query
          description: "`Accept: text/csv` also asks for CSV."
          schema:
            enum:
              - json
              - csv
            type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                rows:
                  type: array
                  items:
                    type: object
                    additionalProperties: {}
                  description: Raw values by column name. null and "" are missing values, and other keys are ignored.
              required:
                - rows
          text/csv:
            schema:
              type: string
          multipart/form-data:
            schema:
              type: object
              required:
                - file
              properties:
                file:
                  oneOf:
                    - type: string
                      format: binary
                    - type: array
                      items:
                        type: string
                        format: binary
                  description: Several files form one table.
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Predictions"
            text/csv:
              schema:
                type: string
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Predict from raw rows, or from any file that can be uploaded
      tags:
        - Predictions
      x-scope: predict
  /v1/models/{ref}/invocations:
    post:
      description: Needs the scope `predict`.
      operationId: invoke
      parameters:
        - name: ref
          required: true
          in: path
          schema:
            type: string
        - name: delimiter
          required: false
          in: query
          description: "The character between fields, or its name: comma, semicolon, tab, pipe or space."
          schema:
            type: string
        - name: quote
          required: false
          in: query
          description: "`double` (the default) lets double quotes enclose a field. With `none` they are part of the text."
          schema:
            type: string
        - name: encoding
          required: false
          in: query
          description: The character encoding, such as utf-8, utf-16le, windows-1252 or shift_jis.
          schema:
            type: string
        - name: header
          required: false
          in: query
          description: "Whether the first row holds the column names: true or false."
          schema:
            type: string
        - name: columns
          required: false
          in: query
          description: Names for all the columns, separated by commas. They replace those of a header.
          schema:
            type: string
        - name: skipRows
          required: false
          in: query
          description: The number of lines above the header, or above the first row if there is no header.
          schema:
            type: string
        - name: headerRows
          required: false
          in: query
          description: The number of lines that form the header. 0 means that there is none.
          schema:
            type: string
        - name: skipFooter
          required: false
          in: query
          description: The number of lines below the table that are not rows. With 0, notes and totals are not looked for.
          schema:
            type: string
        - name: sheet
          required: false
          in: query
          description: A workbook's sheet, by name or by number from 1. Defaults to the largest visible table.
          schema:
            type: string
        - name: mergedCells
          required: false
          in: query
          description: "What cells merged downwards give: `fill` (the default) a value in each row, `ignore` in the first alone."
          schema:
            type: string
        - name: jsonPath
          required: false
          in: query
          description: The keys that lead to the table in a JSON document, such as `result.rows`.
          schema:
            type: string
        - name: orient
          required: false
          in: query
          description: "What a JSON object holds: one row (`record`), an object for each column (`columns`), or one for each row
            (`index`)."
          schema:
            type: string
        - name: decimal
          required: false
          in: query
          description: The decimal mark. It settles numbers such as 1,234.
          schema:
            type: string
        - name: dateFormat
          required: false
          in: query
          description: dmy, mdy, ymd, or a pattern such as DD/MM/YYYY or %m/%d/%Y. It settles dates such as 01/02/2020.
          schema:
            type: string
        - name: offsets
          required: false
          in: query
          description: "What an offset such as +02:00 does: `apply` (the default) converts the time to UTC, `ignore` keeps the
            local time."
          schema:
            type: string
        - name: nullValues
          required: false
          in: query
          description: Values that mean missing, separated by commas. In category and text columns they replace the usual words
            (NA, null, ? and the like), so an empty list keeps those as values.
          schema:
            type: string
        - name: types
          required: false
          in: query
          description: Column types, such as `zip:category,*:text`. `*` stands for any text, and an exact name wins over a pattern.
          schema:
            type: string
        - name: onBadRow
          required: false
          in: query
          description: "What a malformed row does: `fail` stops the upload, `skip` drops it, and `pad` gives a short row missing
            values. By default, short rows are padded if they clearly omit empty last fields, and anything else fails."
          schema:
            type: string
        - name: strict
          required: false
          in: query
          description: Refuses with a 422 an unseen category, a number far out of range, an unexpected gap, or rows that would be
            skipped as blank, totals or notes. Otherwise their codes are in the header `Fitserve-Warnings`.
          schema:
            type: boolean
        - name: threshold
          required: false
          in: query
          description: "Two classes: the positive one is answered from this probability on, in place of the model's own threshold."
          schema:
            type: number
        - name: interval
          required: false
          in: query
          description: "Regression: adds the bounds between which this share of true values lies."
          schema:
            type: number
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                dataframe_records:
                  type: array
                  items:
                    type: object
                    additionalProperties: {}
                dataframe_split:
                  type: object
                  properties:
                    columns:
                      type: array
                      items:
                        type: string
                    data:
                      type: array
                      items:
                        type: array
                        items: {}
                  required:
                    - data
                instances:
                  type: array
                  items: {}
                  description: Objects, or lists of the model's columns in the order of the training file.
                inputs:
                  description: As `instances`, or a list of values for each column.
              description: Exactly one of these.
          text/csv:
            schema:
              type: string
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/MlflowPredictions"
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Predict by MLflow's scoring protocol
      tags:
        - Predictions
      x-scope: predict
  /v2:
    get:
      description: Needs the scope `predict`.
      operationId: getServerMetadata
      parameters: []
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/ServerMetadata"
        default:
          description: An error
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/InferenceError"
      summary: Describe the server
      tags:
        - OpenInference
      x-scope: predict
  /v2/health/live:
    get:
      operationId: isServerLive
      parameters: []
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                type: object
                properties:
                  live:
                    type: boolean
                required:
                  - live
                additionalProperties: false
        default:
          description: An error
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/InferenceError"
      security: []
      summary: Whether the process answers
      tags:
        - OpenInference
      x-scope: open
  /v2/health/ready:
    get:
      operationId: isServerReady
      parameters: []
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                type: object
                properties:
                  name:
                    type: string
                  ready:
                    type: boolean
                required:
                  - ready
                additionalProperties: false
        default:
          description: An error
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/InferenceError"
      security: []
      summary: Whether any model can be loaded
      tags:
        - OpenInference
      x-scope: open
  /v2/models/{name}:
    get:
      description: Needs the scope `predict`.
      operationId: getModelMetadata
      parameters:
        - name: name
          required: true
          in: path
          schema:
            type: string
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/ModelMetadata"
        default:
          description: An error
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/InferenceError"
      summary: Describe a model's inputs and outputs
      tags:
        - OpenInference
      x-scope: predict
  /v2/models/{name}/versions/{version}:
    get:
      description: Needs the scope `predict`.
      operationId: getVersionMetadata
      parameters:
        - name: name
          required: true
          in: path
          schema:
            type: string
        - name: version
          required: true
          in: path
          schema:
            type: string
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/ModelMetadata"
        default:
          description: An error
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/InferenceError"
      summary: Describe a version's inputs and outputs
      tags:
        - OpenInference
      x-scope: predict
  /v2/models/{name}/ready:
    get:
      description: Needs the scope `predict`.
      operationId: isModelReady
      parameters:
        - name: name
          required: true
          in: path
          schema:
            type: string
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                type: object
                properties:
                  name:
                    type: string
                  ready:
                    type: boolean
                required:
                  - ready
                additionalProperties: false
        default:
          description: An error
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/InferenceError"
      summary: Load a model
      tags:
        - OpenInference
      x-scope: predict
  /v2/models/{name}/versions/{version}/ready:
    get:
      description: Needs the scope `predict`.
      operationId: isVersionReady
      parameters:
        - name: name
          required: true
          in: path
          schema:
            type: string
        - name: version
          required: true
          in: path
          schema:
            type: string
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                type: object
                properties:
                  name:
                    type: string
                  ready:
                    type: boolean
                required:
                  - ready
                additionalProperties: false
        default:
          description: An error
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/InferenceError"
      summary: Load a version
      tags:
        - OpenInference
      x-scope: predict
  /v2/models/{name}/infer:
    post:
      description: Needs the scope `predict`.
      operationId: infer
      parameters:
        - name: name
          required: true
          in: path
          schema:
            type: string
        - name: strict
          required: false
          in: query
          description: Refuses with a 422 an unseen category, a number far out of range, an unexpected gap, or rows that would be
            skipped as blank, totals or notes. Otherwise their codes are in the header `Fitserve-Warnings`.
          schema:
            type: boolean
        - name: threshold
          required: false
          in: query
          description: "Two classes: the positive one is answered from this probability on, in place of the model's own threshold."
          schema:
            type: number
        - name: interval
          required: false
          in: query
          description: "Regression: adds the bounds between which this share of true values lies."
          schema:
            type: number
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                id:
                  nullable: true
                  type: string
                inputs:
                  type: array
                  items:
                    type: object
                    properties:
                      name:
                        type: string
                      datatype:
                        type: string
                      shape:
                        type: array
                        items:
                          type: integer
                          minimum: -9007199254740991
                          maximum: 9007199254740991
                      data:
                        description: A value for each row. null is a missing one.
                        type: array
                        items: {}
                      parameters:
                        nullable: true
                        type: object
                        properties:
                          binary_data_size:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                    required:
                      - name
                      - datatype
                      - shape
                  description: One for each column, of shape [rows] or [rows, 1].
                outputs:
                  description: By default all.
                  nullable: true
                  type: array
                  items:
                    type: object
                    properties:
                      name:
                        type: string
                    required:
                      - name
              required:
                - inputs
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/InferResponse"
        default:
          description: An error
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/InferenceError"
      summary: Predict from one input for each column
      tags:
        - OpenInference
      x-scope: predict
  /v2/models/{name}/versions/{version}/infer:
    post:
      description: Needs the scope `predict`.
      operationId: inferWithVersion
      parameters:
        - name: name
          required: true
          in: path
          schema:
            type: string
        - name: version
          required: true
          in: path
          schema:
            type: string
        - name: strict
          required: false
          in: query
          description: Refuses with a 422 an unseen category, a number far out of range, an unexpected gap, or rows that would be
            skipped as blank, totals or notes. Otherwise their codes are in the header `Fitserve-Warnings`.
          schema:
            type: boolean
        - name: threshold
          required: false
          in: query
          description: "Two classes: the positive one is answered from this probability on, in place of the model's own threshold."
          schema:
            type: number
        - name: interval
          required: false
          in: query
          description: "Regression: adds the bounds between which this share of true values lies."
          schema:
            type: number
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                id:
                  nullable: true
                  type: string
                inputs:
                  type: array
                  items:
                    type: object
                    properties:
                      name:
                        type: string
                      datatype:
                        type: string
                      shape:
                        type: array
                        items:
                          type: integer
                          minimum: -9007199254740991
                          maximum: 9007199254740991
                      data:
                        description: A value for each row. null is a missing one.
                        type: array
                        items: {}
                      parameters:
                        nullable: true
                        type: object
                        properties:
                          binary_data_size:
                            type: integer
                            minimum: 0
                            maximum: 9007199254740991
                    required:
                      - name
                      - datatype
                      - shape
                  description: One for each column, of shape [rows] or [rows, 1].
                outputs:
                  description: By default all.
                  nullable: true
                  type: array
                  items:
                    type: object
                    properties:
                      name:
                        type: string
                    required:
                      - name
              required:
                - inputs
          application/octet-stream:
            schema:
              type: string
              format: binary
      responses:
        "200":
          description: Success
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/InferResponse"
        default:
          description: An error
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/InferenceError"
      summary: Predict with a version
      tags:
        - OpenInference
      x-scope: predict
  /v1/datasets/{id}/report:
    get:
      description: Needs the scope `read`.
      operationId: getDatasetReport
      parameters:
        - name: id
          required: true
          in: path
          schema:
            type: string
        - name: by
          required: false
          in: query
          description: Adds the statistics of each value of this column.
          schema:
            description: Adds the statistics of each value of this column.
            type: string
            minLength: 1
        - name: columns
          required: false
          in: query
          description: "Only these columns: names or patterns with `*`, separated by commas."
          schema:
            description: "Only these columns: names or patterns with `*`, separated by commas."
            type: string
            minLength: 1
      responses:
        "200":
          description: The file
          content:
            text/html:
              schema:
                type: string
                format: binary
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Get a dataset's statistics and charts, as one HTML file
      tags:
        - Reports
      x-scope: read
  /v1/jobs/{id}/report:
    get:
      description: Needs the scope `read`.
      operationId: getJobReport
      parameters:
        - name: id
          required: true
          in: path
          schema:
            type: string
      responses:
        "200":
          description: The file
          content:
            text/html:
              schema:
                type: string
                format: binary
        default:
          description: An error
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
      summary: Get a train or tune job's results and charts, as one HTML file
      tags:
        - Reports
      x-scope: read
info:
  title: fitserve
  description: Upload a table, train or tune a model on it, and get predictions from its ONNX file.
  version: 0.1.0
  contact: {}
tags: []
servers: []
components:
  securitySchemes:
    key:
      type: http
      scheme: bearer
      description: Needed when the server has an ADMIN_API_KEY.
  schemas:
    Health:
      type: object
      properties:
        status:
          type: string
          enum:
            - ok
      required:
        - status
      additionalProperties: false
    Problem:
      type: object
      properties:
        type:
          type: string
        title:
          type: string
        status:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        code:
          type: string
          description: "Stable: programs may branch on it."
        detail:
          type: string
          description: Names the column, row or field, and says what to do.
      required:
        - type
        - title
        - status
        - code
        - detail
      additionalProperties: false
      description: An RFC 9457 problem.
    KeyRequest:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 255
          description: Says who uses the key.
        scopes:
          minItems: 1
          maxItems: 4
          type: array
          items:
            type: string
            enum:
              - predict
              - read
              - write
              - admin
          description: "`admin` includes the others, which are independent."
        requestsPerSecond:
          description: In each API process. By default MAX_REQUESTS_PER_SECOND.
          type: integer
          minimum: 1
          maximum: 1000000000
      required:
        - name
        - scopes
      additionalProperties: false
    NewKey:
      type: object
      properties:
        id:
          type: string
        name:
          type: string
        scopes:
          minItems: 1
          maxItems: 4
          type: array
          items:
            type: string
            enum:
              - predict
              - read
              - write
              - admin
          description: "`admin` includes the others, which are independent."
        requestsPerSecond:
          nullable: true
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        createdAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
        revokedAt:
          nullable: true
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
        key:
          type: string
          description: "Shown only now: the server keeps a hash."
      required:
        - id
        - name
        - scopes
        - requestsPerSecond
        - createdAt
        - revokedAt
        - key
      additionalProperties: false
    Key:
      type: object
      properties:
        id:
          type: string
        name:
          type: string
        scopes:
          minItems: 1
          maxItems: 4
          type: array
          items:
            type: string
            enum:
              - predict
              - read
              - write
              - admin
          description: "`admin` includes the others, which are independent."
        requestsPerSecond:
          nullable: true
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        createdAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
        revokedAt:
          nullable: true
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
      required:
        - id
        - name
        - scopes
        - requestsPerSecond
        - createdAt
        - revokedAt
      additionalProperties: false
    Catalog:
      type: object
      properties:
        estimators:
          type: array
          items:
            type: object
            properties:
              type:
                type: string
              description:
                type: string
              params:
                type: object
                additionalProperties: {}
                description: A JSON Schema.
              differencesFromSpark:
                type: array
                items:
                  type: string
              task:
                type: string
                enum:
                  - classification
                  - regression
            required:
              - type
              - description
              - params
              - differencesFromSpark
              - task
            additionalProperties: false
        stages:
          type: array
          items:
            type: object
            properties:
              type:
                type: string
              description:
                type: string
              params:
                type: object
                additionalProperties: {}
                description: A JSON Schema.
              differencesFromSpark:
                type: array
                items:
                  type: string
              takes:
                type: string
              gives:
                type: string
            required:
              - type
              - description
              - params
              - differencesFromSpark
              - takes
              - gives
            additionalProperties: false
        metrics:
          type: array
          items:
            type: object
            properties:
              name:
                type: string
              task:
                type: string
                enum:
                  - classification
                  - regression
              higherIsBetter:
                type: boolean
            required:
              - name
              - task
              - higherIsBetter
            additionalProperties: false
      required:
        - estimators
        - stages
        - metrics
      additionalProperties: false
    Dataset:
      type: object
      properties:
        id:
          type: string
        name:
          type: string
        status:
          type: string
          enum:
            - processing
            - ready
            - failed
        jobId:
          type: string
          description: The job that makes the dataset.
        rowCount:
          nullable: true
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        columns:
          type: array
          items:
            type: object
            properties:
              name:
                type: string
                description: Trimmed, and unique within the table. Case matters.
              type:
                type: string
                enum:
                  - integer
                  - number
                  - boolean
                  - category
                  - text
                  - date
                  - timestamp
                description: Decided over the whole column, unless the `types` option set it.
              missing:
                type: integer
                minimum: 0
                maximum: 9007199254740991
                description: The number of rows without a value.
              distinct:
                type: integer
                minimum: 0
                maximum: 9007199254740991
                description: The number of different values, missing aside. Exact up to 1,000; a larger count may be an estimate.
              reading:
                type: object
                properties:
                  nullValues:
                    type: array
                    items:
                      type: string
                    description: Values that are read as missing, besides an empty cell. Outside category and text columns, the usual words
                      (NA, null, ? and the like) are missing whether listed or not.
                  lenient:
                    description: "Numbers and dates: the file had too many stray words to list, so any unreadable value is missing."
                    type: boolean
                  decimal:
                    description: "Numbers: the decimal mark."
                    type: string
                    enum:
                      - .
                      - ","
                  mixedMarks:
                    description: "Numbers: the file has both decimal marks, so `decimal` also settles 1,234 in a CSV body."
                    type: boolean
                  thousands:
                    description: "Numbers: the mark between groups of digits, if the column has one."
                    type: string
                  unit:
                    description: "Numbers: a currency, unit or percent sign that is dropped. 12% is read as 12, unless `fraction` is set."
                    type: string
                  fraction:
                    description: "Percentages: 12% is 0.12, as a workbook stores it."
                    type: boolean
                  dateOrder:
                    description: "Dates: the order of day, month and year in a date such as 01/02/2020, if the file settles it."
                    type: string
                    enum:
                      - dmy
                      - mdy
                      - ymd
                  periods:
                    description: "Dates: a month or quarter, such as 2024-01, is read as its first day."
                    type: boolean
                  shortYears:
                    description: "Dates: the file has years of two digits."
                    type: boolean
                  lastYear:
                    description: "Dates: the last year that two digits can mean, if it is not 2068."
                    type: integer
                    minimum: -9007199254740991
                    maximum: 9007199254740991
                  offsets:
                    description: "Dates: `fixed` or `mixed` if the file states one offset from UTC or several, which were applied. `ignored`
                      if times are read by the clock that they state."
                    type: string
                    enum:
                      - fixed
                      - mixed
                      - ignored
                  asWritten:
                    description: 'Text that the `types` option asked for: rows show an empty cell as "", not null.'
                    type: boolean
                  nested:
                    description: "Categories and text: cells hold lists or objects, so a prediction may give a JSON array or object."
                    type: boolean
                  serialDates:
                    description: "Dates: a number such as 43831 is a spreadsheet's count of days, in the system of this year."
                    type: number
                    enum:
                      - 1900
                      - 1904
                required:
                  - nullValues
                additionalProperties: false
                description: The rule by which the column's text was read. Predictions follow the same rule.
            required:
              - name
              - type
              - missing
              - distinct
              - reading
            additionalProperties: false
        dialect:
          nullable: true
          description: How the uploaded file was read. Null for a derived dataset.
          type: object
          properties:
            format:
              type: string
              enum:
                - csv
                - jsonl
                - json
                - xlsx
                - xls
                - ods
                - parquet
              description: The kind of file. `csv` is delimited text, whatever its delimiter. Fields that do not apply to it are null.
            compression:
              nullable: true
              description: How the file was packed, or null if it was not.
              type: string
              enum:
                - gzip
                - zip
            encoding:
              nullable: true
              description: The character encoding, such as utf-8, utf-16le or windows-1252.
              type: string
            delimiter:
              nullable: true
              description: The character between fields.
              type: string
            quote:
              nullable: true
              description: "`double` if double quotes enclose fields, `none` if they are part of the text."
              type: string
              enum:
                - double
                - none
            header:
              nullable: true
              description: Whether a row of the file holds the column names.
              type: boolean
            skipRows:
              nullable: true
              description: The number of lines above the table, such as titles.
              type: integer
              minimum: 0
              maximum: 9007199254740991
            headerRows:
              description: The number of lines that form the header, if several do.
              type: integer
              minimum: 0
              maximum: 9007199254740991
            skipFooter:
              description: The number of lines below the table, if there are any.
              type: integer
              minimum: 0
              maximum: 9007199254740991
            sheet:
              description: The name of the workbook's sheet that was read.
              type: string
            files:
              description: The number of files, if there are several. The other fields describe the first.
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            decimal:
              nullable: true
              description: The decimal mark, or null if columns differ in it or the format stores numbers as such.
              type: string
              enum:
                - .
                - ","
            dateOrder:
              nullable: true
              description: The order in dates such as 01/02/2020, or null if there are none or columns differ in it.
              type: string
              enum:
                - dmy
                - mdy
                - ymd
          required:
            - format
            - compression
            - encoding
            - delimiter
            - quote
            - header
            - skipRows
            - decimal
            - dateOrder
          additionalProperties: false
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Notice"
        lineage:
          oneOf:
            - type: object
              properties:
                operation:
                  type: string
                  enum:
                    - upload
                parents:
                  type: array
                  items:
                    type: string
                  description: The ids of the datasets that it was made from, which may since have been deleted.
                fileName:
                  nullable: true
                  type: string
                sizeBytes:
                  type: integer
                  minimum: -9007199254740991
                  maximum: 9007199254740991
              required:
                - operation
                - parents
                - fileName
                - sizeBytes
              additionalProperties: false
            - type: object
              properties:
                operation:
                  type: string
                  enum:
                    - clean
                parents:
                  type: array
                  items:
                    type: string
                  description: The ids of the datasets that it was made from, which may since have been deleted.
                spec:
                  type: object
                  properties:
                    select:
                      description: "The columns to keep, in order: names, or patterns with `*`. By default all."
                      minItems: 1
                      type: array
                      items:
                        type: string
                        minLength: 1
                    dropNulls:
                      description: Drops rows with a missing value in a kept column, or in one of those listed.
                      anyOf:
                        - type: boolean
                        - minItems: 1
                          type: array
                          items:
                            type: string
                            minLength: 1
                    dropDuplicates:
                      description: Keeps the first of rows that agree in the kept columns, or in those listed.
                      anyOf:
                        - type: boolean
                        - minItems: 1
                          type: array
                          items:
                            type: string
                            minLength: 1
                    where:
                      description: A SQL condition. Rows for which it is not true are dropped.
                      type: string
                      minLength: 1
                      maxLength: 1000000
                    outliers:
                      description: Each rule sees the rows that those before it left.
                      maxItems: 1000
                      type: array
                      items:
                        type: object
                        properties:
                          column:
                            type: string
                            minLength: 1
                            description: A numeric column, or a pattern with `*` for several.
                          min:
                            description: Keeps values from here up.
                            type: number
                          max:
                            description: Keeps values up to here.
                            type: number
                          deviations:
                            description: Keeps values within this many standard deviations of the mean.
                            type: number
                            minimum: 0
                            exclusiveMinimum: true
                          iqr:
                            description: Keeps values within this many interquartile ranges of the quartiles. 1.5 is usual.
                            type: number
                            minimum: 0
                        required:
                          - column
                        additionalProperties: false
                    sample:
                      description: Keeps exactly this many rows, drawn without replacement.
                      type: object
                      properties:
                        fraction:
                          type: number
                          minimum: 0
                          exclusiveMinimum: true
                          maximum: 1
                        rows:
                          type: integer
                          minimum: 0
                          exclusiveMinimum: true
                          maximum: 9007199254740991
                      additionalProperties: false
                    shuffle:
                      description: Without it, rows keep their order.
                      type: boolean
                    seed:
                      default: 42
                      description: Decides the sample and the shuffle.
                      type: integer
                      minimum: 0
                      maximum: 9007199254740991
                  required:
                    - seed
                  additionalProperties: false
                steps:
                  type: array
                  items:
                    type: object
                    properties:
                      step:
                        type: string
                        enum:
                          - dropNulls
                          - dropDuplicates
                          - where
                          - outliers
                          - sample
                      column:
                        description: Of an outlier rule.
                        type: string
                      removed:
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                      remaining:
                        type: integer
                        minimum: -9007199254740991
                        maximum: 9007199254740991
                    required:
                      - step
                      - removed
                      - remaining
                    additionalProperties: false
                  description: How many rows each step removed, once the dataset is ready.
              required:
                - operation
                - parents
                - spec
                - steps
              additionalProperties: false
            - type: object
              properties:
                operation:
                  type: string
                  enum:
                    - derive
                parents:
                  type: array
                  items:
                    type: string
                  description: The ids of the datasets that it was made from, which may since have been deleted.
                inputs:
                  type: object
                  additionalProperties:
                    type: string
                sql:
                  type: string
              required:
                - operation
                - parents
                - inputs
                - sql
              additionalProperties: false
            - type: object
              properties:
                operation:
                  type: string
                  enum:
                    - score
                parents:
                  type: array
                  items:
                    type: string
                  description: The ids of the datasets that it was made from, which may since have been deleted.
                model:
                  type: string
              required:
                - operation
                - parents
                - model
              additionalProperties: false
          description: Where the rows came from.
        error:
          nullable: true
          allOf:
            - $ref: "#/components/schemas/Notice"
        createdAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
      required:
        - id
        - name
        - status
        - jobId
        - rowCount
        - columns
        - dialect
        - warnings
        - lineage
        - error
        - createdAt
      additionalProperties: false
    Notice:
      type: object
      properties:
        code:
          type: string
          description: "Stable: programs may branch on it."
        message:
          type: string
      required:
        - code
        - message
      additionalProperties: false
    DeriveRequest:
      type: object
      properties:
        name:
          default: derived
          type: string
          minLength: 1
          maxLength: 255
        inputs:
          type: object
          additionalProperties:
            type: string
          description: Dataset ids by the table names that the SQL uses.
        sql:
          type: string
          minLength: 1
          maxLength: 1000000
          description: One SELECT.
      required:
        - inputs
        - sql
      additionalProperties: false
    CleanRequest:
      type: object
      properties:
        select:
          description: "The columns to keep, in order: names, or patterns with `*`. By default all."
          minItems: 1
          type: array
          items:
            type: string
            minLength: 1
        dropNulls:
          description: Drops rows with a missing value in a kept column, or in one of those listed.
          anyOf:
            - type: boolean
            - minItems: 1
              type: array
              items:
                type: string
                minLength: 1
        dropDuplicates:
          description: Keeps the first of rows that agree in the kept columns, or in those listed.
          anyOf:
            - type: boolean
            - minItems: 1
              type: array
              items:
                type: string
                minLength: 1
        where:
          description: A SQL condition. Rows for which it is not true are dropped.
          type: string
          minLength: 1
          maxLength: 1000000
        outliers:
          description: Each rule sees the rows that those before it left.
          maxItems: 1000
          type: array
          items:
            type: object
            properties:
              column:
                type: string
                minLength: 1
                description: A numeric column, or a pattern with `*` for several.
              min:
                description: Keeps values from here up.
                type: number
              max:
                description: Keeps values up to here.
                type: number
              deviations:
                description: Keeps values within this many standard deviations of the mean.
                type: number
                minimum: 0
                exclusiveMinimum: true
              iqr:
                description: Keeps values within this many interquartile ranges of the quartiles. 1.5 is usual.
                type: number
                minimum: 0
            required:
              - column
            additionalProperties: false
        sample:
          description: Keeps exactly this many rows, drawn without replacement.
          type: object
          properties:
            fraction:
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1
            rows:
              type: integer
              minimum: 0
              exclusiveMinimum: true
              maximum: 9007199254740991
          additionalProperties: false
        shuffle:
          description: Without it, rows keep their order.
          type: boolean
        seed:
          default: 42
          description: Decides the sample and the shuffle.
          type: integer
          minimum: 0
          maximum: 9007199254740991
        name:
          description: By default the source's name.
          type: string
          minLength: 1
          maxLength: 255
      additionalProperties: false
      description: The steps run in the order of these fields.
    Row:
      type: object
      additionalProperties:
        nullable: true
        anyOf:
          - type: string
          - type: number
          - type: boolean
      description: Values by column. Dates are ISO strings, and so that they stay exact, integers beyond 2^53 are strings.
    QueryRequest:
      type: object
      properties:
        sql:
          type: string
          minLength: 1
          maxLength: 1000000
          description: One SELECT over the table `data`.
      required:
        - sql
      additionalProperties: false
    QueryResult:
      type: object
      properties:
        columns:
          type: array
          items:
            type: string
        items:
          type: array
          items:
            $ref: "#/components/schemas/Row"
      required:
        - columns
        - items
      additionalProperties: false
    JobRequest:
      oneOf:
        - $ref: "#/components/schemas/TrainRequest"
        - $ref: "#/components/schemas/TuneRequest"
        - $ref: "#/components/schemas/ScoreRequest"
    TrainRequest:
      type: object
      properties:
        type:
          type: string
          enum:
            - train
        target:
          type: string
          minLength: 1
          description: The column to predict. Rows where it is missing are left out.
        task:
          description: By default from the estimator, the metric or the target, in that order.
          type: string
          enum:
            - classification
            - regression
        derived:
          description: Expressions by the names of the new columns. They run inside the model, so callers send raw values.
          type: object
          additionalProperties:
            type: string
        features:
          description: Names and patterns with `*`, which are encoded to suit, and groups. By default every column but the target.
          minItems: 1
          type: array
          items:
            anyOf:
              - type: string
                minLength: 1
              - $ref: "#/components/schemas/FeatureGroup"
        stages:
          description: Applied to the assembled features.
          maxItems: 32
          type: array
          items:
            $ref: "#/components/schemas/Stage"
        ignore:
          description: "Columns to leave out: names, or patterns with `*`."
          type: array
          items:
            type: string
            minLength: 1
        weightCol:
          description: A numeric column that weights the rows in every fit and every metric. It is never a feature.
          type: string
          minLength: 1
        monotone:
          description: "By column: the answer, or the positive class's probability, never moves the other way as it rises. For GBT
            and the automatic mode."
          type: object
          additionalProperties:
            type: string
            enum:
              - increasing
              - decreasing
        split:
          default: {}
          type: object
          properties:
            test:
              default: 0.2
              description: The share of rows held out to measure the final model. 0 holds none out.
              type: number
              minimum: 0
              maximum: 1
              exclusiveMaximum: true
            stratify:
              default: true
              description: Whether each class keeps its share in the test rows and in every fold.
              type: boolean
            testDatasetId:
              description: A dataset to measure the final model on, in place of a held-out share.
              type: string
            groupBy:
              description: Rows with the same value of this column stay on one side of every split.
              type: string
              minLength: 1
            orderBy:
              description: Every split fits on rows that are earlier in this column than those it holds out.
              type: string
              minLength: 1
          additionalProperties: false
        refit:
          description: After the test rows are measured, the served model is fitted again, on them too.
          type: string
          enum:
            - all
        balance:
          description: Gives every class the same share of the rows that are fitted. Held-out rows keep theirs.
          type: string
          enum:
            - undersample
            - oversample
            - weights
        targetTransform:
          description: Fits ln(1 + target). Predictions and metrics are on the target's own scale.
          type: string
          enum:
            - log1p
        errorRanges:
          description: "Regression: the upper bounds of the ranges in which absolute errors are counted. By default from the
            target's spread."
          minItems: 1
          maxItems: 100
          type: array
          items:
            type: number
            minimum: 0
            exclusiveMinimum: true
        positiveClass:
          description: Of two classes. By default 1, true or yes if present, else the rarer class.
          anyOf:
            - type: string
            - type: number
            - type: boolean
        metric:
          description: By default areaUnderROC for two classes, accuracy for more, and rmse for regression.
          type: string
          enum:
            - accuracy
            - errorRate
            - precision
            - recall
            - specificity
            - f1
            - weightedPrecision
            - weightedRecall
            - weightedF1
            - macroF1
            - areaUnderROC
            - areaUnderPR
            - logLoss
            - mse
            - rmse
            - mae
            - r2
            - rmsle
        seed:
          default: 42
          description: Without a time budget, the same data, spec and seed give the same model.
          type: integer
          minimum: 0
          maximum: 4294967295
        estimator:
          oneOf:
            - $ref: "#/components/schemas/LogisticRegression"
            - $ref: "#/components/schemas/LinearSVC"
            - $ref: "#/components/schemas/LinearRegression"
            - $ref: "#/components/schemas/GeneralizedLinearRegression"
            - $ref: "#/components/schemas/NaiveBayes"
            - $ref: "#/components/schemas/MultilayerPerceptronClassifier"
            - $ref: "#/components/schemas/MultilayerPerceptronRegressor"
            - $ref: "#/components/schemas/DecisionTreeClassifier"
            - $ref: "#/components/schemas/DecisionTreeRegressor"
            - $ref: "#/components/schemas/RandomForestClassifier"
            - $ref: "#/components/schemas/RandomForestRegressor"
            - $ref: "#/components/schemas/ExtraTreesClassifier"
            - $ref: "#/components/schemas/ExtraTreesRegressor"
            - $ref: "#/components/schemas/GBTClassifier"
            - $ref: "#/components/schemas/GBTRegressor"
            - $ref: "#/components/schemas/Blend"
        datasetId:
          type: string
          description: A dataset that is ready.
        webhook:
          description: Gets a signed POST when the job ends. Its host must be in WEBHOOK_HOSTS.
          type: string
          maxLength: 2000
          format: uri
        model:
          description: The name to which the job adds a version. By default a new one.
          type: string
          pattern: ^[A-Za-z0-9][\w.-]{0,99}$
      required:
        - type
        - target
        - estimator
        - datasetId
      additionalProperties: false
      description: Fits one estimator, or a blend.
    FeatureGroup:
      type: object
      properties:
        columns:
          minItems: 1
          type: array
          items:
            type: string
            minLength: 1
          description: Names, or patterns with `*`.
        stages:
          default: []
          maxItems: 32
          type: array
          items:
            $ref: "#/components/schemas/Stage"
      required:
        - columns
      additionalProperties: false
      description: Columns that go through their own stages.
    Stage:
      oneOf:
        - $ref: "#/components/schemas/StringIndexer"
        - $ref: "#/components/schemas/OneHotEncoder"
        - $ref: "#/components/schemas/VectorIndexer"
        - $ref: "#/components/schemas/TargetEncoder"
        - $ref: "#/components/schemas/Imputer"
        - $ref: "#/components/schemas/Bucketizer"
        - $ref: "#/components/schemas/MinMaxScaler"
        - $ref: "#/components/schemas/StandardScaler"
        - $ref: "#/components/schemas/SoftClipScaler"
        - $ref: "#/components/schemas/Normalizer"
        - $ref: "#/components/schemas/PCA"
        - $ref: "#/components/schemas/FrequencySelector"
        - $ref: "#/components/schemas/NumberCombiner"
        - $ref: "#/components/schemas/LinearScorer"
        - $ref: "#/components/schemas/RegexRemover"
        - $ref: "#/components/schemas/Tokenizer"
        - $ref: "#/components/schemas/RegexTokenizer"
        - $ref: "#/components/schemas/StopWordsRemover"
        - $ref: "#/components/schemas/NGram"
        - $ref: "#/components/schemas/CharacterNGram"
        - $ref: "#/components/schemas/HashingTF"
        - $ref: "#/components/schemas/CountVectorizer"
        - $ref: "#/components/schemas/IDF"
        - $ref: "#/components/schemas/TimeOfDay"
    StringIndexer:
      type: object
      properties:
        type:
          type: string
          enum:
            - StringIndexer
        params:
          default: {}
          type: object
          properties:
            stringOrderType:
              default: frequencyDesc
              description: The order in which values are numbered.
              type: string
              enum:
                - frequencyDesc
                - frequencyAsc
                - alphabetDesc
                - alphabetAsc
            handleInvalid:
              default: keep
              description: A missing or unseen value is kept, as missing.
              type: string
              enum:
                - keep
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Marks columns as categories and numbers their values. On chosen columns it takes numbers too.
    OneHotEncoder:
      type: object
      properties:
        type:
          type: string
          enum:
            - OneHotEncoder
        params:
          default: {}
          type: object
          properties:
            maxCategories:
              default: 1000
              description: Only this many of the most frequent categories get an indicator.
              type: integer
              minimum: 1
              maximum: 1000000
            dropLast:
              default: true
              description: Leaves out the last category, unless `maxCategories` has left some out already.
              type: boolean
            handleInvalid:
              default: keep
              description: A missing or unseen value is kept, as missing.
              type: string
              enum:
                - keep
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Replaces each category by a column of 0 and 1. On chosen columns it takes numbers as categories too.
    VectorIndexer:
      type: object
      properties:
        type:
          type: string
          enum:
            - VectorIndexer
        params:
          default: {}
          type: object
          properties:
            maxCategories:
              default: 20
              description: A column with more values than this stays numeric.
              type: integer
              minimum: 2
              maximum: 100000
            handleInvalid:
              default: keep
              description: A missing or unseen value is kept, as missing.
              type: string
              enum:
                - keep
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Treats each numeric column with few different values as a category.
    TargetEncoder:
      type: object
      properties:
        type:
          type: string
          enum:
            - TargetEncoder
        params:
          default: {}
          type: object
          properties:
            smoothing:
              default: 0
              description: Each category is pulled to the overall mean as if it had this many more rows.
              type: number
              minimum: 0
              maximum: 1000000000
            folds:
              default: 5
              description: Each training row is encoded from the other folds, so its own target never reaches it.
              type: integer
              minimum: 2
              maximum: 20
            counts:
              default: false
              description: Adds ln(1 + rows) of each category and pair, which is 0 for an unseen one.
              type: boolean
            pairs:
              default: 0
              description: "Also encodes up to this many pairs of columns: those that best explain what the columns miss one by one."
              type: integer
              minimum: 0
              maximum: 100
            singles:
              default: true
              description: Whether each column is encoded by itself. If not, only pairs are.
              type: boolean
            handleInvalid:
              default: keep
              description: A missing or unseen value is kept, as missing.
              type: string
              enum:
                - keep
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Replaces each category by its mean target, or by its share of each class. On chosen columns it takes numbers too.
    Imputer:
      type: object
      properties:
        type:
          type: string
          enum:
            - Imputer
        params:
          default: {}
          type: object
          properties:
            strategy:
              default: mean
              description: What fills a gap. A category always gets its mode.
              type: string
              enum:
                - mean
                - median
                - mode
            missingValue:
              description: A number that also counts as missing, such as -200.
              type: number
            addIndicator:
              default: false
              description: Adds a column of 0 and 1 for each column that has gaps in training.
              type: boolean
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Fills missing values with a statistic of the training rows.
    Bucketizer:
      type: object
      properties:
        type:
          type: string
          enum:
            - Bucketizer
        params:
          default: {}
          type: object
          properties:
            splits:
              minItems: 3
              maxItems: 1001
              type: array
              items:
                anyOf:
                  - type: number
                  - type: string
                    enum:
                      - -Infinity
                      - Infinity
              description: The edges of the intervals, ascending. An interval includes its lower edge. The ends may be "-Infinity" and
                "Infinity".
            handleInvalid:
              default: keep
              description: A missing or unseen value is kept, as missing.
              type: string
              enum:
                - keep
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Replaces numbers by the number of their interval, from 0. Follow it with OneHotEncoder for indicators.
    MinMaxScaler:
      type: object
      properties:
        type:
          type: string
          enum:
            - MinMaxScaler
        params:
          default: {}
          type: object
          properties:
            min:
              default: 0
              description: What a column's smallest training value becomes.
              type: number
              minimum: -1000000000000
              maximum: 1000000000000
            max:
              default: 1
              description: What its largest becomes.
              type: number
              minimum: -1000000000000
              maximum: 1000000000000
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Maps each column's training range onto `min` to `max`. A constant column goes to the middle.
    StandardScaler:
      type: object
      properties:
        type:
          type: string
          enum:
            - StandardScaler
        params:
          default: {}
          type: object
          properties:
            withMean:
              default: false
              description: Subtracts the mean.
              type: boolean
            withStd:
              default: true
              description: Divides by the sample standard deviation.
              type: boolean
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Gives each column a standard deviation of 1, and on request a mean of 0. A constant column becomes 0.
    SoftClipScaler:
      type: object
      properties:
        type:
          type: string
          enum:
            - SoftClipScaler
        params:
          default: {}
          type: object
          properties:
            limit:
              default: 3
              description: The size that values approach, in standard deviations.
              type: number
              minimum: 0.1
              maximum: 1000
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Standardizes each dense column, and bends it to z / √(1 + (z / limit)²), so that outliers cannot dominate a
        linear model or a network.
    Normalizer:
      type: object
      properties:
        type:
          type: string
          enum:
            - Normalizer
        params:
          default: {}
          type: object
          properties:
            p:
              default: 2
              description: 'The norm: 1 sums sizes, 2 is the length, and "Infinity" the largest size.'
              anyOf:
                - type: number
                  minimum: 1
                  maximum: 100
                - type: string
                  enum:
                    - Infinity
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Scales each row to a norm of 1.
    PCA:
      type: object
      properties:
        type:
          type: string
          enum:
            - PCA
        params:
          default: {}
          type: object
          properties:
            k:
              type: integer
              minimum: 1
              maximum: 1000
              description: The number of components.
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Projects the features onto their `k` directions of most variance. As in Spark, the output is not centered.
    FrequencySelector:
      type: object
      properties:
        type:
          type: string
          enum:
            - FrequencySelector
        params:
          default: {}
          type: object
          properties:
            share:
              default: 0.1
              description: The share of the columns to keep, rounded up.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1
            by:
              default: total
              description: Ranks by a column's sum, or by the rows in which it is not 0.
              type: string
              enum:
                - total
                - rows
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Keeps the most frequent share of count columns. Categories pass, and sparse columns that are always 0 do
        not count.
    NumberCombiner:
      type: object
      properties:
        type:
          type: string
          enum:
            - NumberCombiner
        params:
          default: {}
          type: object
          properties:
            count:
              default: 20
              description: The most columns to add.
              type: integer
              minimum: 1
              maximum: 200
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Adds the ratios, differences, products and sums of two numeric columns that best explain what the columns
        miss one by one. A result that is not finite is missing, and others are clipped to their usual range in
        training.
    LinearScorer:
      type: object
      properties:
        type:
          type: string
          enum:
            - LinearScorer
        params:
          default: {}
          type: object
          properties:
            penalty:
              default: 2
              description: The L2 penalty against the sum of the rows' losses, in units of a row's mean squared length.
              type: number
              minimum: 0.001
              maximum: 1000000
            folds:
              default: 5
              description: Each training row is scored by a fit on the other folds, so its own target never reaches it.
              type: integer
              minimum: 2
              maximum: 20
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Replaces the sparse columns, such as a text's terms, by a ridge regression's score of the target, or of
        each class. Trees fit on it far faster than on the terms.
    RegexRemover:
      type: object
      properties:
        type:
          type: string
          enum:
            - RegexRemover
        params:
          default: {}
          type: object
          properties:
            pattern:
              type: string
              maxLength: 1000
              description: What to remove, such as `\d+` for digits or `\p{P}` for punctuation.
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Removes every match of a pattern from a text and joins what is left.
    Tokenizer:
      type: object
      properties:
        type:
          type: string
          enum:
            - Tokenizer
        params:
          default: {}
          type: object
          properties: {}
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Lower-cases a text and splits it at white space.
    RegexTokenizer:
      type: object
      properties:
        type:
          type: string
          enum:
            - RegexTokenizer
        params:
          default: {}
          type: object
          properties:
            pattern:
              default: \s+
              description: Matches what lies between tokens, or the tokens if `gaps` is false.
              type: string
              maxLength: 1000
            gaps:
              default: true
              description: Whether the pattern matches the gaps between tokens.
              type: boolean
            minTokenLength:
              default: 1
              description: Tokens of fewer characters are dropped.
              type: integer
              minimum: 1
              maximum: 100
            toLowercase:
              default: true
              description: Whether the text is lower-cased first.
              type: boolean
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Splits a text into tokens with a regular expression.
    StopWordsRemover:
      type: object
      properties:
        type:
          type: string
          enum:
            - StopWordsRemover
        params:
          default: {}
          type: object
          properties:
            stopWords:
              description: The words to drop, in place of Spark's English list.
              maxItems: 10000
              type: array
              items:
                type: string
                minLength: 1
                maxLength: 100
                pattern: ^[^\0]*$
            extraStopWords:
              default: []
              description: More words to drop, besides the English list or `stopWords`.
              maxItems: 10000
              type: array
              items:
                type: string
                minLength: 1
                maxLength: 100
                pattern: ^[^\0]*$
            caseSensitive:
              default: false
              description: Whether a token must have the same case as the stop word.
              type: boolean
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Drops common words from tokens.
    NGram:
      type: object
      properties:
        type:
          type: string
          enum:
            - NGram
        params:
          default: {}
          type: object
          properties:
            n:
              default: 2
              description: The number of tokens in a run.
              type: integer
              minimum: 1
              maximum: 10
            minN:
              description: "Adds the shorter runs, down to this length: 1 keeps the single words. The default is `n`."
              type: integer
              minimum: 1
              maximum: 10
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Replaces tokens by runs of neighboring tokens, joined with spaces.
    CharacterNGram:
      type: object
      properties:
        type:
          type: string
          enum:
            - CharacterNGram
        params:
          default: {}
          type: object
          properties:
            n:
              default: 4
              description: The number of characters in a run.
              type: integer
              minimum: 1
              maximum: 8
            minN:
              description: Adds the shorter runs, down to this length. The default is `n`.
              type: integer
              minimum: 1
              maximum: 8
            maxCharacters:
              default: 500
              description: Only this many characters of a text are read, which bounds the time for one row.
              type: integer
              minimum: 1
              maximum: 1000
            toLowercase:
              default: true
              description: Whether the text is lower-cased first.
              type: boolean
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Cuts a text, with a space added at each end, into overlapping runs of characters. They match across
        misspellings and word forms.
    HashingTF:
      type: object
      properties:
        type:
          type: string
          enum:
            - HashingTF
        params:
          default: {}
          type: object
          properties:
            numFeatures:
              default: 262144
              description: The number of columns.
              type: integer
              minimum: 1
              maximum: 4194304
            binary:
              default: false
              description: Gives 1 for a term that occurs, however often.
              type: boolean
            sublinear:
              default: false
              description: Gives 1 + ln of the count, so that repeats weigh less.
              type: boolean
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Counts tokens in columns chosen by a hash, the same as in Spark 3. A column is named after its most
        frequent token.
    CountVectorizer:
      type: object
      properties:
        type:
          type: string
          enum:
            - CountVectorizer
        params:
          default: {}
          type: object
          properties:
            vocabSize:
              default: 262144
              description: The most words to keep, the most frequent first.
              type: integer
              minimum: 1
              maximum: 4194304
            minDF:
              default: 1
              description: A word must be in at least this many rows, or below 1 this share of them.
              type: number
              minimum: 0
            maxDF:
              description: A word may be in at most this many rows, or below 1 this share of them. The default is no limit.
              type: number
              minimum: 0
              exclusiveMinimum: true
            minTF:
              default: 1
              description: In each row, a word is ignored below this count, or below 1 this share of the row's tokens.
              type: number
              minimum: 0
            binary:
              default: false
              description: Gives 1 for a term that occurs, however often.
              type: boolean
            sublinear:
              default: false
              description: Gives 1 + ln of the count, so that repeats weigh less.
              type: boolean
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Learns a vocabulary and counts its words, in columns named `column:word`.
    IDF:
      type: object
      properties:
        type:
          type: string
          enum:
            - IDF
        params:
          default: {}
          type: object
          properties:
            minDocFreq:
              default: 0
              description: A column that is positive in fewer rows gets the weight 0.
              type: integer
              minimum: 0
              maximum: 9007199254740991
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Weighs each column by ln((rows + 1) / (rows where it is positive + 1)), so that rare terms count for more.
    TimeOfDay:
      type: object
      properties:
        type:
          type: string
          enum:
            - TimeOfDay
        params:
          default: {}
          type: object
          properties:
            wholeHours:
              default: false
              description: Gives 13 and not 13.5, in a column named `hour(column)`.
              type: boolean
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Reads a time such as `13:30`, `13:30:09` or `1:30 PM` as hours since midnight. Other text is missing.
    LogisticRegression:
      type: object
      properties:
        type:
          type: string
          enum:
            - LogisticRegression
        params:
          default: {}
          type: object
          properties:
            regParam:
              default: 0
              description: Strength of the penalty on the weights; 0 is none.
              type: number
              minimum: 0
              maximum: 1000000000000
            elasticNetParam:
              default: 0
              description: "Share of the penalty that is L1: 0 is ridge and 1 is lasso."
              type: number
              minimum: 0
              maximum: 1
            maxIter:
              default: 100
              description: Most iterations of the optimizer.
              type: integer
              minimum: 0
              maximum: 100000
            tol:
              default: 0.000001
              description: The optimizer stops when no standardized slope exceeds this, or ten iterations lower the objective by less
                than this share.
              type: number
              minimum: 0
              maximum: 1
            fitIntercept:
              default: true
              description: Whether the model has an intercept, which is never penalized.
              type: boolean
            standardization:
              default: true
              description: Whether each weight is penalized as if its feature had a standard deviation of 1. Coefficients keep their
                original units either way.
              type: boolean
            weightCol:
              description: A numeric column of row weights, for the fit alone. It is not used as a feature.
              type: string
              minLength: 1
            threshold:
              default: 0.5
              description: With two classes, the positive one is predicted when its probability is above this.
              type: number
              minimum: 0
              maximum: 1
            family:
              default: auto
              description: binomial fits one set of weights for two classes, and multinomial one set a class. auto goes by the number
                of classes.
              type: string
              enum:
                - auto
                - binomial
                - multinomial
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: A linear model of class probabilities, binary or multinomial, with an elastic net penalty.
    LinearSVC:
      type: object
      properties:
        type:
          type: string
          enum:
            - LinearSVC
        params:
          default: {}
          type: object
          properties:
            regParam:
              default: 0
              description: Strength of the L2 penalty on the weights; 0 is none.
              type: number
              minimum: 0
              maximum: 1000000000000
            maxIter:
              default: 100
              description: Most iterations of the optimizer.
              type: integer
              minimum: 0
              maximum: 100000
            tol:
              default: 0.000001
              description: The optimizer stops when no standardized slope exceeds this, or ten iterations lower the objective by less
                than this share.
              type: number
              minimum: 0
              maximum: 1
            fitIntercept:
              default: true
              description: Whether the model has an intercept, which is never penalized.
              type: boolean
            standardization:
              default: true
              description: Whether each weight is penalized as if its feature had a standard deviation of 1. Coefficients keep their
                original units either way.
              type: boolean
            threshold:
              default: 0
              description: With two classes, the positive one is predicted when the margin, not the probability, is above this.
              type: number
              minimum: -1000000
              maximum: 1000000
            weightCol:
              description: A numeric column of row weights, for the fit alone. It is not used as a feature.
              type: string
              minLength: 1
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: "A linear support vector machine: the hinge loss with an L2 penalty, and calibrated probabilities."
    LinearRegression:
      type: object
      properties:
        type:
          type: string
          enum:
            - LinearRegression
        params:
          default: {}
          type: object
          properties:
            regParam:
              default: 0
              description: Strength of the penalty on the weights; 0 is none.
              type: number
              minimum: 0
              maximum: 1000000000000
            elasticNetParam:
              default: 0
              description: "Share of the penalty that is L1: 0 is ridge and 1 is lasso."
              type: number
              minimum: 0
              maximum: 1
            maxIter:
              default: 100
              description: Most iterations of the optimizer.
              type: integer
              minimum: 0
              maximum: 100000
            tol:
              default: 0.000001
              description: The optimizer stops when no standardized slope exceeds this, or ten iterations lower the objective by less
                than this share.
              type: number
              minimum: 0
              maximum: 1
            fitIntercept:
              default: true
              description: Whether the model has an intercept, which is never penalized.
              type: boolean
            standardization:
              default: true
              description: Whether each weight is penalized as if its feature had a standard deviation of 1. Coefficients keep their
                original units either way.
              type: boolean
            weightCol:
              description: A numeric column of row weights, for the fit alone. It is not used as a feature.
              type: string
              minLength: 1
            solver:
              default: auto
              description: normal solves the normal equations, for up to 4096 features; l-bfgs iterates over the rows. auto takes
                normal unless it would be much slower.
              type: string
              enum:
                - auto
                - normal
                - l-bfgs
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Least squares with an elastic net penalty.
    GeneralizedLinearRegression:
      type: object
      properties:
        type:
          type: string
          enum:
            - GeneralizedLinearRegression
        params:
          default: {}
          type: object
          properties:
            family:
              default: gaussian
              description: "The distribution of the target: gaussian for any number, binomial for 0 to 1, poisson for 0 or more, gamma
                for more than 0, and tweedie as variancePower says."
              type: string
              enum:
                - gaussian
                - binomial
                - poisson
                - gamma
                - tweedie
            link:
              description: "The function of the mean that is linear in the features. With the default first: gaussian takes identity,
                log or inverse; binomial logit, probit or cloglog; poisson log, identity or sqrt; gamma inverse,
                identity or log. tweedie takes linkPower instead."
              type: string
              enum:
                - identity
                - log
                - inverse
                - logit
                - probit
                - cloglog
                - sqrt
            variancePower:
              default: 0
              description: "For tweedie only: the variance grows as the mean to this power. 0 is gaussian, 1 poisson and 2 gamma;
                between 1 and 2 suits amounts that are often exactly 0."
              type: number
              minimum: 0
              maximum: 10
            linkPower:
              description: "For tweedie only: the link is the mean to this power, and 0 is the log. The default is 1 - variancePower."
              type: number
              minimum: -10
              maximum: 10
            regParam:
              default: 0
              description: Strength of the L2 penalty on the weights; 0 is none. Features are standardized for it only with the
                gaussian family and the identity link.
              type: number
              minimum: 0
              maximum: 1000000000000
            fitIntercept:
              default: true
              description: Whether the model has an intercept, which is never penalized.
              type: boolean
            maxIter:
              default: 25
              description: Most reweighted least squares steps.
              type: integer
              minimum: 0
              maximum: 10000
            tol:
              default: 0.000001
              description: The fit stops when a step promises to lower the deviance by less than a thousandth of this share.
              type: number
              minimum: 0
              maximum: 1
            solver:
              default: irls
              description: Iteratively reweighted least squares, the only solver.
              type: string
              enum:
                - irls
            weightCol:
              description: A numeric column of row weights, for the fit alone. It is not used as a feature.
              type: string
              minLength: 1
            offsetCol:
              description: A numeric column that is added to the linear predictor, in predictions too. A missing value adds 0.
              type: string
              minLength: 1
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: "A linear model for counts, shares and positive amounts: a function of the mean is linear in the features."
    NaiveBayes:
      type: object
      properties:
        type:
          type: string
          enum:
            - NaiveBayes
        params:
          default: {}
          type: object
          properties:
            smoothing:
              default: 1
              description: Added to every count, and to the weight of every class. gaussian does not use it.
              type: number
              minimum: 0
              maximum: 1000000000000
            modelType:
              description: multinomial for counts and TF-IDF, complement for counts with uneven classes, bernoulli for 0 and 1,
                gaussian for measurements. Left out, it is multinomial if the job has stages and no value is negative,
                and otherwise chosen for each feature.
              type: string
              enum:
                - multinomial
                - complement
                - bernoulli
                - gaussian
            weightCol:
              description: A numeric column of row weights, for the fit alone. It is not used as a feature.
              type: string
              minLength: 1
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Class probabilities from features taken as independent. Very quick, and strong on word counts.
    MultilayerPerceptronClassifier:
      type: object
      properties:
        type:
          type: string
          enum:
            - MultilayerPerceptronClassifier
        params:
          default: {}
          type: object
          properties:
            layers:
              description: Sizes of the input, hidden and output layers. The input is the number of features after encoding, and the
                output the number of classes, or 1 for regression.
              minItems: 1
              maxItems: 18
              type: array
              items:
                type: integer
                minimum: 1
                maximum: 1073741824
            hiddenLayers:
              description: Sizes of the hidden layers alone, in place of layers. With neither, there is one hidden layer of 32.
              maxItems: 16
              type: array
              items:
                type: integer
                minimum: 1
                maximum: 4096
            activation:
              default: sigmoid
              description: The function of the hidden units.
              type: string
              enum:
                - sigmoid
                - relu
                - tanh
                - silu
            solver:
              default: l-bfgs
              description: l-bfgs suits small data, and adam large data or large networks. gd is plain gradient descent on all rows.
              type: string
              enum:
                - l-bfgs
                - adam
                - gd
            maxIter:
              default: 100
              description: Most iterations. For adam, passes over the data.
              type: integer
              minimum: 0
              maximum: 100000
            tol:
              default: 0.000001
              description: Training stops when ten iterations change the loss by less than this share.
              type: number
              minimum: 0
              maximum: 1
            blockSize:
              default: 128
              description: Rows in a batch of adam. The other solvers ignore it.
              type: integer
              minimum: 1
              maximum: 1000000
            stepSize:
              description: The first step size, which then shrinks. Left out, it is 0.03 for gd and 0.01 for adam. l-bfgs ignores it.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1000
            regParam:
              default: 0
              description: Strength of the L2 penalty on the weights, as they apply to scaled features; 0 is none.
              type: number
              minimum: 0
              maximum: 1000000
            embeddingSize:
              description: Gives each category or text column a learned embedding of this size, a multiple of 4. Left out, its
                indicators go straight to the first layer.
              type: integer
              minimum: 4
              maximum: 256
              multipleOf: 4
            frequencyScale:
              description: Gives each number a learned periodic embedding, whose frequencies start at about this many cycles a
                standard deviation. Left out, there is none.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 100
            learnInputScales:
              default: false
              description: Whether each input of the first layer has a learned factor, which lets the network mute useless features.
              type: boolean
            dropout:
              default: 0
              description: The share of hidden units that each step of adam leaves out. The other solvers ignore it.
              type: number
              minimum: 0
              maximum: 0.9
            weightDecay:
              default: 0
              description: Each step of adam shrinks the weights by this times the step size, as in AdamW. The other solvers ignore
                it.
              type: number
              minimum: 0
              maximum: 100
            beta2:
              default: 0.999
              description: The decay of adam's mean of squared gradients. The other solvers ignore it.
              type: number
              minimum: 0.9
              maximum: 0.9999
            averageWeights:
              default: false
              description: Whether adam keeps its step size constant and returns an average of its recent weights. The other solvers
                ignore it.
              type: boolean
            earlyStoppingRounds:
              description: Keeps the pass of adam with the least loss on held-out rows, and stops after this many passes without a
                better one. The other solvers ignore it.
              nullable: true
              type: integer
              minimum: 1
              maximum: 100000
            validationFraction:
              default: 0.1
              description: The share of the training rows that early stopping holds out.
              type: number
              minimum: 0.01
              maximum: 0.5
            seed:
              description: Seeds this estimator's random draws, in place of the job's seed.
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            weightCol:
              description: A numeric column of row weights, for the fit alone. It is not used as a feature.
              type: string
              minLength: 1
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: A feed-forward neural network with a softmax output.
    MultilayerPerceptronRegressor:
      type: object
      properties:
        type:
          type: string
          enum:
            - MultilayerPerceptronRegressor
        params:
          default: {}
          type: object
          properties:
            layers:
              description: Sizes of the input, hidden and output layers. The input is the number of features after encoding, and the
                output the number of classes, or 1 for regression.
              minItems: 1
              maxItems: 18
              type: array
              items:
                type: integer
                minimum: 1
                maximum: 1073741824
            hiddenLayers:
              description: Sizes of the hidden layers alone, in place of layers. With neither, there is one hidden layer of 32.
              maxItems: 16
              type: array
              items:
                type: integer
                minimum: 1
                maximum: 4096
            activation:
              default: sigmoid
              description: The function of the hidden units.
              type: string
              enum:
                - sigmoid
                - relu
                - tanh
                - silu
            solver:
              default: l-bfgs
              description: l-bfgs suits small data, and adam large data or large networks. gd is plain gradient descent on all rows.
              type: string
              enum:
                - l-bfgs
                - adam
                - gd
            maxIter:
              default: 100
              description: Most iterations. For adam, passes over the data.
              type: integer
              minimum: 0
              maximum: 100000
            tol:
              default: 0.000001
              description: Training stops when ten iterations change the loss by less than this share.
              type: number
              minimum: 0
              maximum: 1
            blockSize:
              default: 128
              description: Rows in a batch of adam. The other solvers ignore it.
              type: integer
              minimum: 1
              maximum: 1000000
            stepSize:
              description: The first step size, which then shrinks. Left out, it is 0.03 for gd and 0.01 for adam. l-bfgs ignores it.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1000
            regParam:
              default: 0
              description: Strength of the L2 penalty on the weights, as they apply to scaled features; 0 is none.
              type: number
              minimum: 0
              maximum: 1000000
            embeddingSize:
              description: Gives each category or text column a learned embedding of this size, a multiple of 4. Left out, its
                indicators go straight to the first layer.
              type: integer
              minimum: 4
              maximum: 256
              multipleOf: 4
            frequencyScale:
              description: Gives each number a learned periodic embedding, whose frequencies start at about this many cycles a
                standard deviation. Left out, there is none.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 100
            learnInputScales:
              default: false
              description: Whether each input of the first layer has a learned factor, which lets the network mute useless features.
              type: boolean
            dropout:
              default: 0
              description: The share of hidden units that each step of adam leaves out. The other solvers ignore it.
              type: number
              minimum: 0
              maximum: 0.9
            weightDecay:
              default: 0
              description: Each step of adam shrinks the weights by this times the step size, as in AdamW. The other solvers ignore
                it.
              type: number
              minimum: 0
              maximum: 100
            beta2:
              default: 0.999
              description: The decay of adam's mean of squared gradients. The other solvers ignore it.
              type: number
              minimum: 0.9
              maximum: 0.9999
            averageWeights:
              default: false
              description: Whether adam keeps its step size constant and returns an average of its recent weights. The other solvers
                ignore it.
              type: boolean
            earlyStoppingRounds:
              description: Keeps the pass of adam with the least loss on held-out rows, and stops after this many passes without a
                better one. The other solvers ignore it.
              nullable: true
              type: integer
              minimum: 1
              maximum: 100000
            validationFraction:
              default: 0.1
              description: The share of the training rows that early stopping holds out.
              type: number
              minimum: 0.01
              maximum: 0.5
            seed:
              description: Seeds this estimator's random draws, in place of the job's seed.
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            weightCol:
              description: A numeric column of row weights, for the fit alone. It is not used as a feature.
              type: string
              minLength: 1
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: A feed-forward neural network with one linear output, fitted to the squared error of the standardized target.
    DecisionTreeClassifier:
      type: object
      properties:
        type:
          type: string
          enum:
            - DecisionTreeClassifier
        params:
          default: {}
          type: object
          properties:
            maxDepth:
              default: 5
              description: The most splits from the root to a leaf. 0 gives one leaf. null grows trees in full, up to the 5000 levels
                that ONNX Runtime loads safely.
              nullable: true
              type: integer
              minimum: 0
              maximum: 5000
            maxBins:
              default: 32
              description: "The most intervals that a numeric feature is cut into. It does not apply to categories: a column's 255
                most frequent ones are told apart, and the others go the way of missing values."
              type: integer
              minimum: 2
              maximum: 255
            minInstancesPerNode:
              default: 1
              description: The fewest training rows on each side of a split.
              type: integer
              minimum: 1
              maximum: 1000000000
            minInstancesPerCategory:
              default: 10
              description: The fewest rows that a category needs in a node to be grouped with others by its targets. Rarer categories
                stay together, or are split off one at a time.
              type: integer
              minimum: 1
              maximum: 1000000000
            minWeightFractionPerNode:
              default: 0
              description: The smallest share of a tree's total row weight on each side of a split.
              type: number
              minimum: 0
              maximum: 0.5
              exclusiveMaximum: true
            minInfoGain:
              default: 0
              description: The amount by which a split must lower its node's impurity.
              type: number
              minimum: 0
            leafBits:
              description: Rounds each leaf's value to this many significant bits. Equal leaves are stored once, so the file shrinks
                by up to two fifths. Boosting corrects its own rounding and needs only 4; a forest needs about 8. By
                default nothing is rounded.
              type: integer
              minimum: 2
              maximum: 53
            seed:
              description: Seeds this estimator's random draws, in place of the job's seed.
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            weightCol:
              description: A numeric column of row weights, for the fit alone. It is not used as a feature.
              type: string
              minLength: 1
            impurity:
              default: gini
              description: How the mix of classes in a node is measured. Entropy is in bits.
              type: string
              enum:
                - gini
                - entropy
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: One decision tree. Probabilities are the shares of the classes in a leaf.
    DecisionTreeRegressor:
      type: object
      properties:
        type:
          type: string
          enum:
            - DecisionTreeRegressor
        params:
          default: {}
          type: object
          properties:
            maxDepth:
              default: 5
              description: The most splits from the root to a leaf. 0 gives one leaf. null grows trees in full, up to the 5000 levels
                that ONNX Runtime loads safely.
              nullable: true
              type: integer
              minimum: 0
              maximum: 5000
            maxBins:
              default: 32
              description: "The most intervals that a numeric feature is cut into. It does not apply to categories: a column's 255
                most frequent ones are told apart, and the others go the way of missing values."
              type: integer
              minimum: 2
              maximum: 255
            minInstancesPerNode:
              default: 1
              description: The fewest training rows on each side of a split.
              type: integer
              minimum: 1
              maximum: 1000000000
            minInstancesPerCategory:
              default: 10
              description: The fewest rows that a category needs in a node to be grouped with others by its targets. Rarer categories
                stay together, or are split off one at a time.
              type: integer
              minimum: 1
              maximum: 1000000000
            minWeightFractionPerNode:
              default: 0
              description: The smallest share of a tree's total row weight on each side of a split.
              type: number
              minimum: 0
              maximum: 0.5
              exclusiveMaximum: true
            minInfoGain:
              default: 0
              description: The amount by which a split must lower its node's impurity.
              type: number
              minimum: 0
            leafBits:
              description: Rounds each leaf's value to this many significant bits. Equal leaves are stored once, so the file shrinks
                by up to two fifths. Boosting corrects its own rounding and needs only 4; a forest needs about 8. By
                default nothing is rounded.
              type: integer
              minimum: 2
              maximum: 53
            seed:
              description: Seeds this estimator's random draws, in place of the job's seed.
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            weightCol:
              description: A numeric column of row weights, for the fit alone. It is not used as a feature.
              type: string
              minLength: 1
            impurity:
              default: variance
              description: How the spread of targets in a node is measured.
              type: string
              enum:
                - variance
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: One decision tree. It predicts the mean target of a leaf.
    RandomForestClassifier:
      type: object
      properties:
        type:
          type: string
          enum:
            - RandomForestClassifier
        params:
          default: {}
          type: object
          properties:
            maxDepth:
              default: 5
              description: The most splits from the root to a leaf. 0 gives one leaf. null grows trees in full, up to the 5000 levels
                that ONNX Runtime loads safely.
              nullable: true
              type: integer
              minimum: 0
              maximum: 5000
            maxBins:
              default: 32
              description: "The most intervals that a numeric feature is cut into. It does not apply to categories: a column's 255
                most frequent ones are told apart, and the others go the way of missing values."
              type: integer
              minimum: 2
              maximum: 255
            minInstancesPerNode:
              default: 1
              description: The fewest training rows on each side of a split.
              type: integer
              minimum: 1
              maximum: 1000000000
            minInstancesPerCategory:
              default: 10
              description: The fewest rows that a category needs in a node to be grouped with others by its targets. Rarer categories
                stay together, or are split off one at a time.
              type: integer
              minimum: 1
              maximum: 1000000000
            minWeightFractionPerNode:
              default: 0
              description: The smallest share of a tree's total row weight on each side of a split.
              type: number
              minimum: 0
              maximum: 0.5
              exclusiveMaximum: true
            minInfoGain:
              default: 0
              description: The amount by which a split must lower its node's impurity.
              type: number
              minimum: 0
            leafBits:
              description: Rounds each leaf's value to this many significant bits. Equal leaves are stored once, so the file shrinks
                by up to two fifths. Boosting corrects its own rounding and needs only 4; a forest needs about 8. By
                default nothing is rounded.
              type: integer
              minimum: 2
              maximum: 53
            seed:
              description: Seeds this estimator's random draws, in place of the job's seed.
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            weightCol:
              description: A numeric column of row weights, for the fit alone. It is not used as a feature.
              type: string
              minLength: 1
            numTrees:
              default: 20
              description: The number of trees.
              type: integer
              minimum: 1
              maximum: 5000
            bootstrap:
              default: true
              description: Whether each tree's rows are drawn with replacement.
              type: boolean
            subsamplingRate:
              default: 1
              description: The share of the training rows that is drawn for each tree.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1
            impurity:
              default: gini
              description: How the mix of classes in a node is measured. Entropy is in bits.
              type: string
              enum:
                - gini
                - entropy
            featureSubsetStrategy:
              default: auto
              description: 'How many features each node draws to choose from: all, sqrt, log2, onethird, a count such as "5" or a
                share such as "0.3". The text "1" is one feature; "1.0" and the number 1 are all. auto is sqrt, or all
                for a single tree.'
              anyOf:
                - type: string
                  enum:
                    - auto
                    - all
                    - sqrt
                    - log2
                    - onethird
                - type: string
                  pattern: ^([1-9]\d{0,8}|0?\.0*[1-9]\d*|1\.0+)$
                - type: number
                  minimum: 0
                  exclusiveMinimum: true
                  maximum: 1
                - type: integer
                  minimum: 2
                  maximum: 1000000000
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Averages the class probabilities of trees that grow on random rows and features.
    RandomForestRegressor:
      type: object
      properties:
        type:
          type: string
          enum:
            - RandomForestRegressor
        params:
          default: {}
          type: object
          properties:
            maxDepth:
              default: 5
              description: The most splits from the root to a leaf. 0 gives one leaf. null grows trees in full, up to the 5000 levels
                that ONNX Runtime loads safely.
              nullable: true
              type: integer
              minimum: 0
              maximum: 5000
            maxBins:
              default: 32
              description: "The most intervals that a numeric feature is cut into. It does not apply to categories: a column's 255
                most frequent ones are told apart, and the others go the way of missing values."
              type: integer
              minimum: 2
              maximum: 255
            minInstancesPerNode:
              default: 1
              description: The fewest training rows on each side of a split.
              type: integer
              minimum: 1
              maximum: 1000000000
            minInstancesPerCategory:
              default: 10
              description: The fewest rows that a category needs in a node to be grouped with others by its targets. Rarer categories
                stay together, or are split off one at a time.
              type: integer
              minimum: 1
              maximum: 1000000000
            minWeightFractionPerNode:
              default: 0
              description: The smallest share of a tree's total row weight on each side of a split.
              type: number
              minimum: 0
              maximum: 0.5
              exclusiveMaximum: true
            minInfoGain:
              default: 0
              description: The amount by which a split must lower its node's impurity.
              type: number
              minimum: 0
            leafBits:
              description: Rounds each leaf's value to this many significant bits. Equal leaves are stored once, so the file shrinks
                by up to two fifths. Boosting corrects its own rounding and needs only 4; a forest needs about 8. By
                default nothing is rounded.
              type: integer
              minimum: 2
              maximum: 53
            seed:
              description: Seeds this estimator's random draws, in place of the job's seed.
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            weightCol:
              description: A numeric column of row weights, for the fit alone. It is not used as a feature.
              type: string
              minLength: 1
            numTrees:
              default: 20
              description: The number of trees.
              type: integer
              minimum: 1
              maximum: 5000
            bootstrap:
              default: true
              description: Whether each tree's rows are drawn with replacement.
              type: boolean
            subsamplingRate:
              default: 1
              description: The share of the training rows that is drawn for each tree.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1
            impurity:
              default: variance
              description: How the spread of targets in a node is measured.
              type: string
              enum:
                - variance
            featureSubsetStrategy:
              default: auto
              description: 'How many features each node draws to choose from: all, sqrt, log2, onethird, a count such as "5" or a
                share such as "0.3". The text "1" is one feature; "1.0" and the number 1 are all. auto is onethird, or
                all for a single tree.'
              anyOf:
                - type: string
                  enum:
                    - auto
                    - all
                    - sqrt
                    - log2
                    - onethird
                - type: string
                  pattern: ^([1-9]\d{0,8}|0?\.0*[1-9]\d*|1\.0+)$
                - type: number
                  minimum: 0
                  exclusiveMinimum: true
                  maximum: 1
                - type: integer
                  minimum: 2
                  maximum: 1000000000
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Averages the predictions of trees that grow on random rows and features.
    ExtraTreesClassifier:
      type: object
      properties:
        type:
          type: string
          enum:
            - ExtraTreesClassifier
        params:
          default: {}
          type: object
          properties:
            maxDepth:
              default: 5
              description: The most splits from the root to a leaf. 0 gives one leaf. null grows trees in full, up to the 5000 levels
                that ONNX Runtime loads safely.
              nullable: true
              type: integer
              minimum: 0
              maximum: 5000
            maxBins:
              default: 32
              description: "The most intervals that a numeric feature is cut into. It does not apply to categories: a column's 255
                most frequent ones are told apart, and the others go the way of missing values."
              type: integer
              minimum: 2
              maximum: 255
            minInstancesPerNode:
              default: 1
              description: The fewest training rows on each side of a split.
              type: integer
              minimum: 1
              maximum: 1000000000
            minWeightFractionPerNode:
              default: 0
              description: The smallest share of a tree's total row weight on each side of a split.
              type: number
              minimum: 0
              maximum: 0.5
              exclusiveMaximum: true
            minInfoGain:
              default: 0
              description: The amount by which a split must lower its node's impurity.
              type: number
              minimum: 0
            leafBits:
              description: Rounds each leaf's value to this many significant bits. Equal leaves are stored once, so the file shrinks
                by up to two fifths. Boosting corrects its own rounding and needs only 4; a forest needs about 8. By
                default nothing is rounded.
              type: integer
              minimum: 2
              maximum: 53
            seed:
              description: Seeds this estimator's random draws, in place of the job's seed.
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            weightCol:
              description: A numeric column of row weights, for the fit alone. It is not used as a feature.
              type: string
              minLength: 1
            numTrees:
              default: 20
              description: The number of trees.
              type: integer
              minimum: 1
              maximum: 5000
            bootstrap:
              default: false
              description: Whether each tree's rows are drawn with replacement.
              type: boolean
            subsamplingRate:
              default: 1
              description: The share of the training rows that is drawn for each tree.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1
            impurity:
              default: gini
              description: How the mix of classes in a node is measured. Entropy is in bits.
              type: string
              enum:
                - gini
                - entropy
            featureSubsetStrategy:
              default: auto
              description: 'How many features each node draws to choose from: all, sqrt, log2, onethird, a count such as "5" or a
                share such as "0.3". The text "1" is one feature; "1.0" and the number 1 are all. auto is sqrt, or all
                for a single tree.'
              anyOf:
                - type: string
                  enum:
                    - auto
                    - all
                    - sqrt
                    - log2
                    - onethird
                - type: string
                  pattern: ^([1-9]\d{0,8}|0?\.0*[1-9]\d*|1\.0+)$
                - type: number
                  minimum: 0
                  exclusiveMinimum: true
                  maximum: 1
                - type: integer
                  minimum: 2
                  maximum: 1000000000
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Averages the class probabilities of trees whose nodes take the best of a few random splits.
    ExtraTreesRegressor:
      type: object
      properties:
        type:
          type: string
          enum:
            - ExtraTreesRegressor
        params:
          default: {}
          type: object
          properties:
            maxDepth:
              default: 5
              description: The most splits from the root to a leaf. 0 gives one leaf. null grows trees in full, up to the 5000 levels
                that ONNX Runtime loads safely.
              nullable: true
              type: integer
              minimum: 0
              maximum: 5000
            maxBins:
              default: 32
              description: "The most intervals that a numeric feature is cut into. It does not apply to categories: a column's 255
                most frequent ones are told apart, and the others go the way of missing values."
              type: integer
              minimum: 2
              maximum: 255
            minInstancesPerNode:
              default: 1
              description: The fewest training rows on each side of a split.
              type: integer
              minimum: 1
              maximum: 1000000000
            minWeightFractionPerNode:
              default: 0
              description: The smallest share of a tree's total row weight on each side of a split.
              type: number
              minimum: 0
              maximum: 0.5
              exclusiveMaximum: true
            minInfoGain:
              default: 0
              description: The amount by which a split must lower its node's impurity.
              type: number
              minimum: 0
            leafBits:
              description: Rounds each leaf's value to this many significant bits. Equal leaves are stored once, so the file shrinks
                by up to two fifths. Boosting corrects its own rounding and needs only 4; a forest needs about 8. By
                default nothing is rounded.
              type: integer
              minimum: 2
              maximum: 53
            seed:
              description: Seeds this estimator's random draws, in place of the job's seed.
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            weightCol:
              description: A numeric column of row weights, for the fit alone. It is not used as a feature.
              type: string
              minLength: 1
            numTrees:
              default: 20
              description: The number of trees.
              type: integer
              minimum: 1
              maximum: 5000
            bootstrap:
              default: false
              description: Whether each tree's rows are drawn with replacement.
              type: boolean
            subsamplingRate:
              default: 1
              description: The share of the training rows that is drawn for each tree.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1
            impurity:
              default: variance
              description: How the spread of targets in a node is measured.
              type: string
              enum:
                - variance
            featureSubsetStrategy:
              default: auto
              description: 'How many features each node draws to choose from: all, sqrt, log2, onethird, a count such as "5" or a
                share such as "0.3". The text "1" is one feature; "1.0" and the number 1 are all. auto is onethird, or
                all for a single tree.'
              anyOf:
                - type: string
                  enum:
                    - auto
                    - all
                    - sqrt
                    - log2
                    - onethird
                - type: string
                  pattern: ^([1-9]\d{0,8}|0?\.0*[1-9]\d*|1\.0+)$
                - type: number
                  minimum: 0
                  exclusiveMinimum: true
                  maximum: 1
                - type: integer
                  minimum: 2
                  maximum: 1000000000
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Averages the predictions of trees whose nodes take the best of a few random splits.
    GBTClassifier:
      type: object
      properties:
        type:
          type: string
          enum:
            - GBTClassifier
        params:
          default: {}
          type: object
          properties:
            maxDepth:
              default: 5
              description: The most splits from the root to a leaf. 0 gives one leaf. null grows trees in full, up to the 5000 levels
                that ONNX Runtime loads safely.
              nullable: true
              type: integer
              minimum: 0
              maximum: 5000
            maxBins:
              default: 32
              description: "The most intervals that a numeric feature is cut into. It does not apply to categories: a column's 255
                most frequent ones are told apart, and the others go the way of missing values."
              type: integer
              minimum: 2
              maximum: 255
            minInstancesPerNode:
              default: 1
              description: The fewest training rows on each side of a split.
              type: integer
              minimum: 1
              maximum: 1000000000
            minInstancesPerCategory:
              default: 10
              description: The fewest rows that a category needs in a node to be grouped with others by its targets. Rarer categories
                stay together, or are split off one at a time.
              type: integer
              minimum: 1
              maximum: 1000000000
            minWeightFractionPerNode:
              default: 0
              description: The smallest share of a tree's total hessian, which is row weight times p(1 - p), on each side of a split.
              type: number
              minimum: 0
              maximum: 0.5
              exclusiveMaximum: true
            minInfoGain:
              default: 0
              description: The amount by which a split must lower the variance of its node's Newton steps, weighted by their hessians.
              type: number
              minimum: 0
            leafBits:
              description: Rounds each leaf's value to this many significant bits. Equal leaves are stored once, so the file shrinks
                by up to two fifths. Boosting corrects its own rounding and needs only 4; a forest needs about 8. By
                default nothing is rounded.
              type: integer
              minimum: 2
              maximum: 53
            seed:
              description: Seeds this estimator's random draws, in place of the job's seed.
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            weightCol:
              description: A numeric column of row weights, for the fit alone. It is not used as a feature.
              type: string
              minLength: 1
            maxIter:
              default: 20
              description: The number of boosting rounds.
              type: integer
              minimum: 1
              maximum: 10000
            stepSize:
              default: 0.1
              description: The learning rate, which scales each tree's leaves.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1
            regLambda:
              default: 1
              description: The L2 penalty on leaf values. It is added to the sum of a leaf's hessians.
              type: number
              minimum: 0
              maximum: 1000000000
            maxLeaves:
              default: null
              description: The most leaves of a tree, which then takes its best splits first. maxDepth still applies.
              nullable: true
              type: integer
              minimum: 2
              maximum: 10000
            minChildWeight:
              default: 0
              description: The least sum of hessians on each side of a split. In regression that is the sum of row weights.
              type: number
              minimum: 0
              maximum: 1000000000
            earlyStoppingRounds:
              default: null
              description: Stops after this many rounds without progress on held-out rows, and keeps the rounds up to the best one.
                null turns it off.
              nullable: true
              type: integer
              minimum: 1
              maximum: 10000
            validationFraction:
              default: 0.1
              description: The share of the training rows that early stopping holds out, stratified by the target. If that is no row,
                every round is kept.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 0.5
            validationTol:
              default: 0.01
              description: For early stopping, the share by which the validation loss must fall, in one round or several, to count as
                progress.
              type: number
              minimum: 0
              maximum: 1
            colsampleByTree:
              default: 1
              description: The share of the features that is drawn for each tree. Its nodes draw from those.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1
            randomSplits:
              default: false
              description: Whether each feature offers a node one random split in place of its best, as in extra trees. The model is
                smoother, and needs more rounds.
              type: boolean
            subsamplingRate:
              default: 1
              description: The share of the training rows that is drawn for each tree.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1
            featureSubsetStrategy:
              default: all
              description: 'How many features each node draws to choose from: all, sqrt, log2, onethird, a count such as "5" or a
                share such as "0.3". The text "1" is one feature; "1.0" and the number 1 are all. auto is all.'
              anyOf:
                - type: string
                  enum:
                    - auto
                    - all
                    - sqrt
                    - log2
                    - onethird
                - type: string
                  pattern: ^([1-9]\d{0,8}|0?\.0*[1-9]\d*|1\.0+)$
                - type: number
                  minimum: 0
                  exclusiveMinimum: true
                  maximum: 1
                - type: integer
                  minimum: 2
                  maximum: 1000000000
            impurity:
              default: variance
              description: Accepted for Spark's sake. Splits are chosen by the fall in the loss.
              type: string
              enum:
                - variance
            lossType:
              default: logistic
              description: Log loss, over a softmax for more than two classes.
              type: string
              enum:
                - logistic
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Gradient-boosted trees with second-order (Newton) steps, for two or more classes.
    GBTRegressor:
      type: object
      properties:
        type:
          type: string
          enum:
            - GBTRegressor
        params:
          default: {}
          type: object
          properties:
            maxDepth:
              default: 5
              description: The most splits from the root to a leaf. 0 gives one leaf. null grows trees in full, up to the 5000 levels
                that ONNX Runtime loads safely.
              nullable: true
              type: integer
              minimum: 0
              maximum: 5000
            maxBins:
              default: 32
              description: "The most intervals that a numeric feature is cut into. It does not apply to categories: a column's 255
                most frequent ones are told apart, and the others go the way of missing values."
              type: integer
              minimum: 2
              maximum: 255
            minInstancesPerNode:
              default: 1
              description: The fewest training rows on each side of a split.
              type: integer
              minimum: 1
              maximum: 1000000000
            minInstancesPerCategory:
              default: 10
              description: The fewest rows that a category needs in a node to be grouped with others by its targets. Rarer categories
                stay together, or are split off one at a time.
              type: integer
              minimum: 1
              maximum: 1000000000
            minWeightFractionPerNode:
              default: 0
              description: The smallest share of a tree's total row weight on each side of a split.
              type: number
              minimum: 0
              maximum: 0.5
              exclusiveMaximum: true
            minInfoGain:
              default: 0
              description: The amount by which a split must lower its node's impurity.
              type: number
              minimum: 0
            leafBits:
              description: Rounds each leaf's value to this many significant bits. Equal leaves are stored once, so the file shrinks
                by up to two fifths. Boosting corrects its own rounding and needs only 4; a forest needs about 8. By
                default nothing is rounded.
              type: integer
              minimum: 2
              maximum: 53
            seed:
              description: Seeds this estimator's random draws, in place of the job's seed.
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            weightCol:
              description: A numeric column of row weights, for the fit alone. It is not used as a feature.
              type: string
              minLength: 1
            maxIter:
              default: 20
              description: The number of boosting rounds.
              type: integer
              minimum: 1
              maximum: 10000
            stepSize:
              default: 0.1
              description: The learning rate, which scales each tree's leaves.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1
            regLambda:
              default: 1
              description: The L2 penalty on leaf values. It is added to the sum of a leaf's hessians.
              type: number
              minimum: 0
              maximum: 1000000000
            maxLeaves:
              default: null
              description: The most leaves of a tree, which then takes its best splits first. maxDepth still applies.
              nullable: true
              type: integer
              minimum: 2
              maximum: 10000
            minChildWeight:
              default: 0
              description: The least sum of hessians on each side of a split. In regression that is the sum of row weights.
              type: number
              minimum: 0
              maximum: 1000000000
            earlyStoppingRounds:
              default: null
              description: Stops after this many rounds without progress on held-out rows, and keeps the rounds up to the best one.
                null turns it off.
              nullable: true
              type: integer
              minimum: 1
              maximum: 10000
            validationFraction:
              default: 0.1
              description: The share of the training rows that early stopping holds out, stratified by the target. If that is no row,
                every round is kept.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 0.5
            validationTol:
              default: 0.01
              description: For early stopping, the share by which the validation loss must fall, in one round or several, to count as
                progress.
              type: number
              minimum: 0
              maximum: 1
            colsampleByTree:
              default: 1
              description: The share of the features that is drawn for each tree. Its nodes draw from those.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1
            randomSplits:
              default: false
              description: Whether each feature offers a node one random split in place of its best, as in extra trees. The model is
                smoother, and needs more rounds.
              type: boolean
            subsamplingRate:
              default: 1
              description: The share of the training rows that is drawn for each tree.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1
            featureSubsetStrategy:
              default: all
              description: 'How many features each node draws to choose from: all, sqrt, log2, onethird, a count such as "5" or a
                share such as "0.3". The text "1" is one feature; "1.0" and the number 1 are all. auto is all.'
              anyOf:
                - type: string
                  enum:
                    - auto
                    - all
                    - sqrt
                    - log2
                    - onethird
                - type: string
                  pattern: ^([1-9]\d{0,8}|0?\.0*[1-9]\d*|1\.0+)$
                - type: number
                  minimum: 0
                  exclusiveMinimum: true
                  maximum: 1
                - type: integer
                  minimum: 2
                  maximum: 1000000000
            impurity:
              default: variance
              description: Accepted for Spark's sake. Splits are chosen by the fall in the loss.
              type: string
              enum:
                - variance
            lossType:
              default: squared
              description: The loss to minimize. absolute and huber resist outliers. poisson suits counts, and tweedie amounts that
                are often 0; both answer above 0.
              type: string
              enum:
                - squared
                - absolute
                - quantile
                - huber
                - poisson
                - tweedie
            quantile:
              default: 0.5
              description: "For the quantile loss: the share of targets that should lie below the answer."
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1
              exclusiveMaximum: true
            epsilon:
              default: 1.35
              description: "For huber: errors beyond this many robust standard deviations of the residuals count linearly."
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1000
            variancePower:
              default: 1.5
              description: "For tweedie: the variance grows as the mean to this power. 1 is poisson, and 2 gamma."
              type: number
              minimum: 1
              maximum: 2
          additionalProperties: false
      required:
        - type
      additionalProperties: false
      description: Gradient-boosted trees for a mean, a median or another quantile, and for counts and amounts.
    Blend:
      type: object
      properties:
        type:
          type: string
          enum:
            - Blend
        params:
          type: object
          properties:
            members:
              minItems: 1
              maxItems: 50
              type: array
              items:
                $ref: "#/components/schemas/BlendMember"
            validation:
              description: The folds that `foldModels` refers to. By default 5.
              type: object
              properties:
                folds:
                  description: K-fold cross-validation. The default is 3 folds, and 5 in the automatic mode.
                  type: integer
                  minimum: 2
                  maximum: 100
                trainRatio:
                  description: One split, which fits on this share of the training rows.
                  type: number
                  minimum: 0
                  exclusiveMinimum: true
                  maximum: 1
                  exclusiveMaximum: true
              additionalProperties: false
            distances:
              description: Adds the distances between pairs of latitude and longitude columns.
              type: boolean
            sampleRows:
              description: A larger dataset is cut to a sample of this many rows, before its test rows are chosen.
              type: integer
              minimum: 1
              maximum: 9007199254740991
            inLogs:
              description: "Regression: averages ln(1 + answer), which suits rmsle."
              type: boolean
            temperature:
              description: "Classification: above 1 makes the probabilities less sure, and below 1 more."
              type: number
              minimum: 0.1
              maximum: 10
            threshold:
              description: With two classes, the positive one is predicted when its probability is above this.
              type: number
              minimum: 0
              maximum: 1
          required:
            - members
          additionalProperties: false
      required:
        - type
        - params
      additionalProperties: false
      description: The weighted mean of several pipelines, as one ONNX file.
    BlendMember:
      type: object
      properties:
        estimator:
          $ref: "#/components/schemas/Estimator"
        weight:
          default: 1
          description: The weights are scaled to add up to 1.
          type: number
          minimum: 0
          exclusiveMinimum: true
          maximum: 1000000000
        features:
          description: Names and patterns with `*`, which are encoded to suit, and groups. By default every column but the target.
          minItems: 1
          type: array
          items:
            anyOf:
              - type: string
                minLength: 1
              - $ref: "#/components/schemas/FeatureGroup"
        stages:
          description: Applied to the assembled features.
          maxItems: 32
          type: array
          items:
            $ref: "#/components/schemas/Stage"
        encoding:
          description: Changes how columns without stages of their own are encoded.
          type: object
          properties:
            categories:
              maxItems: 10000
              type: array
              items:
                type: string
                maxLength: 1000
              description: Whole-number columns that are encoded as categories. They are quantities as well, unless they are
                `omitted`.
            omitted:
              maxItems: 10000
              type: array
              items:
                type: string
                maxLength: 1000
              description: Columns that do not get their usual encoding.
            cycles:
              maxItems: 10000
              type: array
              items:
                type: string
                maxLength: 1000
              description: The cycles that replace the usual calendar features, such as `month(day)`.
            generated:
              type: integer
              minimum: 0
              maximum: 200
              description: Adds up to this many ratios, differences, products and sums of numeric columns.
            statistics:
              type: boolean
              description: Adds the mean target and the count of each category in columns of over 16 values. Trees get them in place
                of the codes.
            pairs:
              type: integer
              minimum: 0
              maximum: 100
              description: Adds the mean target and the count for up to this many pairs of category or whole-number columns.
            characters:
              type: boolean
              description: Adds the character n-grams of each text.
            textScores:
              type: boolean
              description: Replaces each text's terms by a linear model's scores. Trees also get the counts of its commonest words.
          additionalProperties: false
        foldModels:
          description: In place of one fit on all rows, averages the models of this many folds. Each stops early on its own fold,
            if the estimator stops early.
          type: integer
          minimum: 1
          maximum: 100
        maxRows:
          description: Each fit gets a sample of about this many rows.
          type: integer
          minimum: 1
          maximum: 9007199254740991
        targetTransform:
          description: Fits this member alone on ln(1 + target).
          type: string
          enum:
            - log1p
        targetScale:
          description: Multiplies the member's answers.
          type: number
          minimum: 0
          exclusiveMinimum: true
        targetMin:
          description: Lower answers are raised to this.
          type: number
      required:
        - estimator
      additionalProperties: false
      description: Its `features` and `stages` replace the job's.
    Estimator:
      oneOf:
        - $ref: "#/components/schemas/LogisticRegression"
        - $ref: "#/components/schemas/LinearSVC"
        - $ref: "#/components/schemas/LinearRegression"
        - $ref: "#/components/schemas/GeneralizedLinearRegression"
        - $ref: "#/components/schemas/NaiveBayes"
        - $ref: "#/components/schemas/MultilayerPerceptronClassifier"
        - $ref: "#/components/schemas/MultilayerPerceptronRegressor"
        - $ref: "#/components/schemas/DecisionTreeClassifier"
        - $ref: "#/components/schemas/DecisionTreeRegressor"
        - $ref: "#/components/schemas/RandomForestClassifier"
        - $ref: "#/components/schemas/RandomForestRegressor"
        - $ref: "#/components/schemas/ExtraTreesClassifier"
        - $ref: "#/components/schemas/ExtraTreesRegressor"
        - $ref: "#/components/schemas/GBTClassifier"
        - $ref: "#/components/schemas/GBTRegressor"
    TuneRequest:
      type: object
      properties:
        type:
          type: string
          enum:
            - tune
        target:
          type: string
          minLength: 1
          description: The column to predict. Rows where it is missing are left out.
        task:
          description: By default from the estimator, the metric or the target, in that order.
          type: string
          enum:
            - classification
            - regression
        derived:
          description: Expressions by the names of the new columns. They run inside the model, so callers send raw values.
          type: object
          additionalProperties:
            type: string
        features:
          description: Names and patterns with `*`, which are encoded to suit, and groups. By default every column but the target.
          minItems: 1
          type: array
          items:
            anyOf:
              - type: string
                minLength: 1
              - $ref: "#/components/schemas/FeatureGroup"
        stages:
          description: Applied to the assembled features.
          maxItems: 32
          type: array
          items:
            $ref: "#/components/schemas/Stage"
        ignore:
          description: "Columns to leave out: names, or patterns with `*`."
          type: array
          items:
            type: string
            minLength: 1
        weightCol:
          description: A numeric column that weights the rows in every fit and every metric. It is never a feature.
          type: string
          minLength: 1
        monotone:
          description: "By column: the answer, or the positive class's probability, never moves the other way as it rises. For GBT
            and the automatic mode."
          type: object
          additionalProperties:
            type: string
            enum:
              - increasing
              - decreasing
        split:
          default: {}
          type: object
          properties:
            test:
              default: 0.2
              description: The share of rows held out to measure the final model. 0 holds none out.
              type: number
              minimum: 0
              maximum: 1
              exclusiveMaximum: true
            stratify:
              default: true
              description: Whether each class keeps its share in the test rows and in every fold.
              type: boolean
            testDatasetId:
              description: A dataset to measure the final model on, in place of a held-out share.
              type: string
            groupBy:
              description: Rows with the same value of this column stay on one side of every split.
              type: string
              minLength: 1
            orderBy:
              description: Every split fits on rows that are earlier in this column than those it holds out.
              type: string
              minLength: 1
          additionalProperties: false
        refit:
          description: After the test rows are measured, the served model is fitted again, on them too.
          type: string
          enum:
            - all
        balance:
          description: Gives every class the same share of the rows that are fitted. Held-out rows keep theirs.
          type: string
          enum:
            - undersample
            - oversample
            - weights
        targetTransform:
          description: Fits ln(1 + target). Predictions and metrics are on the target's own scale.
          type: string
          enum:
            - log1p
        errorRanges:
          description: "Regression: the upper bounds of the ranges in which absolute errors are counted. By default from the
            target's spread."
          minItems: 1
          maxItems: 100
          type: array
          items:
            type: number
            minimum: 0
            exclusiveMinimum: true
        positiveClass:
          description: Of two classes. By default 1, true or yes if present, else the rarer class.
          anyOf:
            - type: string
            - type: number
            - type: boolean
        metric:
          description: By default areaUnderROC for two classes, accuracy for more, and rmse for regression.
          type: string
          enum:
            - accuracy
            - errorRate
            - precision
            - recall
            - specificity
            - f1
            - weightedPrecision
            - weightedRecall
            - weightedF1
            - macroF1
            - areaUnderROC
            - areaUnderPR
            - logLoss
            - mse
            - rmse
            - mae
            - r2
            - rmsle
        seed:
          default: 42
          description: Without a time budget, the same data, spec and seed give the same model.
          type: integer
          minimum: 0
          maximum: 4294967295
        candidates:
          description: What to search. Without it fitserve chooses.
          minItems: 1
          maxItems: 1000
          type: array
          items:
            type: object
            properties:
              estimator:
                $ref: "#/components/schemas/Estimator"
              grid:
                default: {}
                description: Values to try for the estimator's parameters, and as `PCA.k` for a stage's. A list, or for random and tpe a
                  range.
                type: object
                additionalProperties:
                  anyOf:
                    - minItems: 1
                      maxItems: 1000
                      type: array
                      items: {}
                    - $ref: "#/components/schemas/Range"
              features:
                description: Names and patterns with `*`, which are encoded to suit, and groups. By default every column but the target.
                minItems: 1
                type: array
                items:
                  anyOf:
                    - type: string
                      minLength: 1
                    - $ref: "#/components/schemas/FeatureGroup"
              stages:
                description: Applied to the assembled features.
                maxItems: 32
                type: array
                items:
                  $ref: "#/components/schemas/Stage"
            required:
              - estimator
            additionalProperties: false
        search:
          type: object
          properties:
            strategy:
              description: For given candidates. By default grid, or tpe when there is a range.
              type: string
              enum:
                - grid
                - random
                - tpe
            maxTrials:
              description: By default the whole grid, or 30 for random and tpe. A larger grid is sampled.
              type: integer
              minimum: 1
              maximum: 9007199254740991
            timeBudgetSeconds:
              description: Time spent waiting for a worker does not count. The automatic mode has 60 by default.
              type: number
              minimum: 1
              maximum: 604800
            maxRowMicroseconds:
              description: "For the automatic mode: the time in which its model must answer one row. The default is 1,000."
              type: number
              minimum: 0
              exclusiveMinimum: true
            maxModelMegabytes:
              description: "For the automatic mode: the largest size of its model's file. The default is 20."
              type: number
              minimum: 0
              exclusiveMinimum: true
          additionalProperties: false
        validation:
          type: object
          properties:
            folds:
              description: K-fold cross-validation. The default is 3 folds, and 5 in the automatic mode.
              type: integer
              minimum: 2
              maximum: 100
            trainRatio:
              description: One split, which fits on this share of the training rows.
              type: number
              minimum: 0
              exclusiveMinimum: true
              maximum: 1
              exclusiveMaximum: true
          additionalProperties: false
        datasetId:
          type: string
          description: A dataset that is ready.
        webhook:
          description: Gets a signed POST when the job ends. Its host must be in WEBHOOK_HOSTS.
          type: string
          maxLength: 2000
          format: uri
        model:
          description: The name to which the job adds a version. By default a new one.
          type: string
          pattern: ^[A-Za-z0-9][\w.-]{0,99}$
      required:
        - type
        - target
        - datasetId
      additionalProperties: false
      description: Searches candidates and fits the best.
    Range:
      type: object
      properties:
        min:
          type: number
        max:
          type: number
        log:
          default: false
          description: Spreads the draws evenly over orders of magnitude.
          type: boolean
      required:
        - min
        - max
      additionalProperties: false
    ScoreRequest:
      type: object
      properties:
        type:
          type: string
          enum:
            - score
        datasetId:
          type: string
          description: A dataset that is ready.
        webhook:
          description: Gets a signed POST when the job ends. Its host must be in WEBHOOK_HOSTS.
          type: string
          maxLength: 2000
          format: uri
        model:
          type: string
          description: "`name`, `name@3` or `name@alias`. The job keeps the version that this means when it is submitted."
        keep:
          default: []
          description: "Columns to copy into the result, before the prediction: names, or patterns with `*`."
          type: array
          items:
            type: string
            minLength: 1
        predictionColumn:
          default: prediction
          type: string
          minLength: 1
          maxLength: 255
        probabilities:
          default: false
          description: Adds a column `probability_CLASS` for each class.
          type: boolean
        strict:
          default: false
          description: Fails the job at an unseen category, a number far out of range or an unexpected gap.
          type: boolean
        threshold:
          type: number
          minimum: 0
          maximum: 1
          description: "Two classes: the positive one is answered from this probability on, in place of the model's own threshold."
        interval:
          type: number
          minimum: 0.5
          maximum: 0.99
          description: "Regression: adds the bounds between which this share of true values lies."
        name:
          description: Of the dataset that the job makes.
          type: string
          minLength: 1
          maxLength: 255
      required:
        - type
        - datasetId
        - model
      additionalProperties: false
      description: Predicts every row of a dataset, in the rows' order.
    Job:
      type: object
      properties:
        id:
          type: string
        type:
          type: string
          enum:
            - ingest
            - clean
            - derive
            - train
            - tune
            - score
        status:
          type: string
          enum:
            - queued
            - running
            - succeeded
            - failed
            - cancelled
        progress:
          type: object
          properties:
            fraction:
              type: number
              description: From 0 to 1.
            step:
              type: string
              description: What is being done, in a word.
            completedTrials:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            totalTrials:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
              description: Grows as the automatic mode plans more.
            secondsLeft:
              nullable: true
              description: An estimate from the pace so far.
              type: number
          required:
            - fraction
            - step
            - completedTrials
            - totalTrials
            - secondsLeft
          additionalProperties: false
        result:
          nullable: true
          anyOf:
            - $ref: "#/components/schemas/TrainingResult"
            - $ref: "#/components/schemas/DatasetResult"
        error:
          nullable: true
          allOf:
            - $ref: "#/components/schemas/Notice"
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Notice"
        spec:
          type: object
          additionalProperties: {}
          description: The request, with its defaults filled in.
        webhook:
          nullable: true
          allOf:
            - $ref: "#/components/schemas/WebhookState"
        createdAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
        startedAt:
          nullable: true
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
        finishedAt:
          nullable: true
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
      required:
        - id
        - type
        - status
        - progress
        - result
        - error
        - warnings
        - spec
        - webhook
        - createdAt
        - startedAt
        - finishedAt
      additionalProperties: false
    TrainingResult:
      type: object
      properties:
        runId:
          type: string
          description: The final fit.
        model:
          type: object
          properties:
            name:
              type: string
            version:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
          required:
            - name
            - version
          additionalProperties: false
        estimator:
          type: string
          description: "`Blend` for several models, which `bestParams.members` then lists."
        bestParams:
          type: object
          additionalProperties: {}
          description: Every parameter, defaults included.
        spec:
          description: The body of a `train` job that fits the same model again. Jobs of release 0.1.0 have none.
          type: object
          additionalProperties: {}
        serving:
          description: "Of the automatic mode: what the model costs to serve."
          type: object
          properties:
            megabytes:
              type: number
            rowMicroseconds:
              type: number
              description: The time to answer one row on one thread, as the worker measured it.
            boundsCost:
              description: "If `search.maxRowMicroseconds` or `search.maxModelMegabytes` changed the model: the validation loss with
                and without them. An area counts as 1 minus itself."
              type: object
              properties:
                metric:
                  type: string
                bounded:
                  type: number
                unbounded:
                  type: number
                models:
                  type: object
                  properties:
                    bounded:
                      type: integer
                      minimum: -9007199254740991
                      maximum: 9007199254740991
                    unbounded:
                      type: integer
                      minimum: -9007199254740991
                      maximum: 9007199254740991
                  required:
                    - bounded
                    - unbounded
                  additionalProperties: false
                  description: The fitted models in the file. The loss does not show what fewer fold models or rows cost.
              required:
                - metric
                - bounded
                - unbounded
                - models
              additionalProperties: false
          required:
            - megabytes
            - rowMicroseconds
          additionalProperties: false
        metric:
          type: string
          description: The metric by which trials were compared.
        metrics:
          $ref: "#/components/schemas/Metrics"
        metricsOn:
          type: string
          enum:
            - test
            - validation
            - train
          description: The rows that `metrics` were measured on.
        metricIntervals:
          description: The 95% interval of each test metric. Absent without test rows, or when they are one row or one group.
          type: object
          additionalProperties:
            type: object
            properties:
              lower:
                type: number
              upper:
                type: number
            required:
              - lower
              - upper
            additionalProperties: false
        validationMetrics:
          description: "Of a search: on the out-of-fold predictions by which the model was chosen."
          allOf:
            - $ref: "#/components/schemas/Metrics"
        baseline:
          description: The metrics of always answering the training rows' mean or majority class.
          allOf:
            - $ref: "#/components/schemas/Metrics"
      required:
        - runId
        - model
        - estimator
        - bestParams
        - metric
        - metrics
        - metricsOn
        - baseline
      additionalProperties: false
    Metrics:
      type: object
      properties:
        accuracy:
          type: number
        errorRate:
          type: number
        precision:
          type: number
        recall:
          type: number
        specificity:
          type: number
        f1:
          type: number
        weightedPrecision:
          type: number
        weightedRecall:
          type: number
        weightedF1:
          type: number
        macroF1:
          type: number
        areaUnderROC:
          type: number
        areaUnderPR:
          type: number
        logLoss:
          type: number
        mse:
          type: number
        rmse:
          type: number
        mae:
          type: number
        r2:
          type: number
        rmsle:
          type: number
      additionalProperties: false
      description: A metric that is undefined for the task or the data is left out.
    DatasetResult:
      type: object
      properties:
        datasetId:
          type: string
        metrics:
          description: Of a score job whose dataset has the target.
          allOf:
            - $ref: "#/components/schemas/Metrics"
      required:
        - datasetId
      additionalProperties: false
    WebhookState:
      type: object
      properties:
        status:
          type: string
          enum:
            - pending
            - delivered
            - failed
        attempts:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        error:
          nullable: true
          description: Why the last attempt failed.
          type: string
      required:
        - status
        - attempts
        - error
      additionalProperties: false
    Model:
      type: object
      properties:
        name:
          type: string
        version:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        aliases:
          type: array
          items:
            type: string
        runId:
          type: string
        jobId:
          type: string
        datasetId:
          type: string
          description: It may since have been deleted.
        spec:
          type: object
          additionalProperties: {}
          description: The job that made the version, with its defaults filled in.
        seed:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        task:
          type: string
          enum:
            - classification
            - regression
        target:
          type: string
        classes:
          nullable: true
          description: Of two classes, the second is the positive one. Null for regression.
          type: array
          items:
            anyOf:
              - type: string
              - type: number
              - type: boolean
        signature:
          type: object
          properties:
            numbers:
              type: array
              items:
                type: object
                properties:
                  name:
                    type: string
                  type:
                    type: string
                    enum:
                      - integer
                      - number
                      - boolean
                      - category
                      - text
                      - date
                      - timestamp
                required:
                  - name
                  - type
                additionalProperties: false
              description: The columns of the double input `numbers`. NaN is missing.
            strings:
              type: array
              items:
                type: object
                properties:
                  name:
                    type: string
                  type:
                    type: string
                    enum:
                      - integer
                      - number
                      - boolean
                      - category
                      - text
                      - date
                      - timestamp
                  lowercase:
                    type: boolean
                    description: Whether the caller must lower-case the column.
                required:
                  - name
                  - type
                  - lowercase
                additionalProperties: false
              description: The columns of the string input `strings`. An empty string is missing.
          required:
            - numbers
            - strings
          additionalProperties: false
        intervals:
          type: object
          properties:
            calibrationRows:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
              description: The rows from which the factors come. No model that predicted them had fitted them.
            factors:
              type: array
              items:
                type: number
              description: For the levels 0.50, 0.51 and so on, up to 0.99 or as far as the rows allow. An interval is the prediction
                ± factor × `spread`.
            isNonNegative:
              type: boolean
              description: Whether the interval of a prediction of 0 or more stops at 0, as the targets did.
          required:
            - calibrationRows
            - factors
            - isNonNegative
          additionalProperties: false
          description: "Regression: what turns the file's output `spread` into prediction intervals. Versions made by fitserve
            0.1.0 lack this field."
        minOnnxRuntime:
          description: The oldest ONNX Runtime to run the file with. Versions made by fitserve 0.1.0 lack this field.
          type: string
        inputs:
          description: What training saw of each column. Lists leave it out.
          type: array
          items:
            type: object
            properties:
              name:
                type: string
              type:
                type: string
                enum:
                  - integer
                  - number
                  - boolean
                  - category
                  - text
                  - date
                  - timestamp
              values:
                description: The known categories, sorted. Of more than 10,000, the commonest are listed.
                type: array
                items:
                  anyOf:
                    - type: number
                    - type: string
              valueCount:
                description: The number of known categories.
                type: integer
                minimum: -9007199254740991
                maximum: 9007199254740991
              min:
                description: "The least training value: a number, or a date in ISO 8601."
                anyOf:
                  - type: number
                  - type: string
              max:
                description: The greatest training value.
                anyOf:
                  - type: number
                  - type: string
              hasMissing:
                description: Whether any training row lacked a value.
                type: boolean
            required:
              - name
              - type
            additionalProperties: false
        estimator:
          type: string
        params:
          type: object
          additionalProperties: {}
          description: Every parameter, defaults included.
        metrics:
          $ref: "#/components/schemas/Metrics"
        metricsOn:
          type: string
          enum:
            - test
            - validation
            - train
          description: The rows that `metrics` were measured on.
        refit:
          description: Set when the version also learned from its test rows. Its metrics are from the fit without them.
          type: string
          enum:
            - all
        featureImportances:
          nullable: true
          description: By column. They add up to 1.
          type: object
          additionalProperties:
            type: number
        coefficients:
          nullable: true
          description: Of a linear model for regression or two classes, in the columns' own units.
          type: object
          properties:
            intercept:
              type: number
            weights:
              type: object
              additionalProperties:
                type: number
          required:
            - intercept
            - weights
          additionalProperties: false
        classCoefficients:
          nullable: true
          description: Of a linear model with a row for each of `classes`.
          type: array
          items:
            type: object
            properties:
              intercept:
                type: number
              weights:
                type: object
                additionalProperties:
                  type: number
            required:
              - intercept
              - weights
            additionalProperties: false
        checksum:
          type: string
          description: The SHA-256 of the ONNX file, as it is downloaded.
        sizeBytes:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        createdAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
      required:
        - name
        - version
        - aliases
        - runId
        - jobId
        - datasetId
        - spec
        - seed
        - task
        - target
        - classes
        - signature
        - estimator
        - params
        - metrics
        - metricsOn
        - featureImportances
        - coefficients
        - classCoefficients
        - checksum
        - sizeBytes
        - createdAt
      additionalProperties: false
    AliasRequest:
      type: object
      properties:
        version:
          type: integer
          minimum: 1
          maximum: 999999999
      required:
        - version
      additionalProperties: false
    Alias:
      type: object
      properties:
        name:
          type: string
        alias:
          type: string
        version:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        previousVersion:
          nullable: true
          description: What the alias held before. Put it back to roll back.
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        warnings:
          description: "`breaks_callers`, if callers of the alias must change."
          type: array
          items:
            $ref: "#/components/schemas/Notice"
      required:
        - name
        - alias
        - version
        - previousVersion
      additionalProperties: false
    Run:
      type: object
      properties:
        id:
          type: string
        jobId:
          type: string
        kind:
          type: string
          enum:
            - trial
            - final
          description: A trial of a search, or the fit that became the model.
        status:
          type: string
          enum:
            - queued
            - running
            - succeeded
            - failed
            - cancelled
          description: A trial for which the time budget had no room is cancelled.
        rung:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
          description: In the automatic mode, 1 for a trial that was promoted to more folds and rows. Scores compare within a rung.
        estimator:
          type: string
        params:
          type: object
          additionalProperties: {}
          description: Every parameter, defaults included.
        metrics:
          $ref: "#/components/schemas/Metrics"
        metricsOn:
          nullable: true
          type: string
          enum:
            - test
            - validation
            - train
          description: The rows that `metrics` were measured on.
        metricDeviations:
          $ref: "#/components/schemas/Metrics"
        foldMetrics:
          type: array
          items:
            $ref: "#/components/schemas/Metrics"
        baseline:
          $ref: "#/components/schemas/Metrics"
        details:
          type: object
          additionalProperties:
            anyOf:
              - type: number
              - type: string
          description: What the estimator chose for itself, such as the rounds kept.
        evaluation:
          nullable: true
          allOf:
            - $ref: "#/components/schemas/Evaluation"
        timings:
          nullable: true
          type: object
          properties:
            fitSeconds:
              type: number
              description: Over all folds. Work that was reused from another trial counts as it did there.
            evaluateSeconds:
              type: number
            exportSeconds:
              description: Writing the ONNX file and checking it. Final fits only.
              type: number
          required:
            - fitSeconds
            - evaluateSeconds
          additionalProperties: false
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Notice"
        error:
          nullable: true
          allOf:
            - $ref: "#/components/schemas/Notice"
      required:
        - id
        - jobId
        - kind
        - status
        - rung
        - estimator
        - params
        - metrics
        - metricsOn
        - metricDeviations
        - foldMetrics
        - baseline
        - details
        - evaluation
        - timings
        - warnings
        - error
      additionalProperties: false
    Evaluation:
      type: object
      properties:
        rowCounts:
          type: object
          properties:
            train:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
              description: For a trial, summed over the folds.
            fitted:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
              description: The training rows after balancing. Class counts are sums of weights.
            validation:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            test:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
          required:
            - train
            - fitted
          additionalProperties: false
        classes:
          type: array
          items:
            anyOf:
              - type: string
              - type: number
              - type: boolean
        classCounts:
          description: In the order of `classes`.
          type: object
          properties:
            train:
              type: array
              items:
                type: number
              description: For a trial, summed over the folds.
            fitted:
              type: array
              items:
                type: number
              description: The training rows after balancing. Class counts are sums of weights.
            validation:
              type: array
              items:
                type: number
            test:
              type: array
              items:
                type: number
          required:
            - train
            - fitted
          additionalProperties: false
        confusionMatrix:
          description: A row for each true class and a column for each predicted one, in the order of `classes`.
          type: array
          items:
            type: array
            items:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
        perClass:
          description: Each class against the rest. An undefined figure is null.
          type: array
          items:
            type: object
            properties:
              class:
                anyOf:
                  - type: string
                  - type: number
                  - type: boolean
              rows:
                type: integer
                minimum: -9007199254740991
                maximum: 9007199254740991
              precision:
                nullable: true
                type: number
              recall:
                nullable: true
                type: number
              f1:
                nullable: true
                type: number
              areaUnderROC:
                nullable: true
                type: number
              areaUnderPR:
                nullable: true
                type: number
            required:
              - class
              - rows
              - precision
              - recall
              - f1
              - areaUnderROC
              - areaUnderPR
            additionalProperties: false
        curves:
          description: The ROC and precision-recall curves of the positive class, or of each of up to 50. Final fits only.
          type: array
          items:
            type: object
            properties:
              class:
                anyOf:
                  - type: string
                  - type: number
                  - type: boolean
              points:
                type: array
                items:
                  type: object
                  properties:
                    threshold:
                      type: number
                      description: Rows with at least this probability count as of the class.
                    truePositiveRate:
                      type: number
                      description: Also the recall.
                    falsePositiveRate:
                      type: number
                    precision:
                      type: number
                  required:
                    - threshold
                    - truePositiveRate
                    - falsePositiveRate
                    - precision
                  additionalProperties: false
            required:
              - class
              - points
            additionalProperties: false
        sample:
          description: "Regression: up to 1,000 evenly spaced rows, for plots. Final fits only."
          type: object
          properties:
            actual:
              type: array
              items:
                type: number
            predicted:
              type: array
              items:
                type: number
          required:
            - actual
            - predicted
          additionalProperties: false
        errorRanges:
          description: Rows whose absolute error is above `from` and at most `to`. 0 is in the first.
          type: array
          items:
            type: object
            properties:
              from:
                type: number
              to:
                nullable: true
                type: number
              count:
                type: integer
                minimum: -9007199254740991
                maximum: 9007199254740991
            required:
              - from
              - to
              - count
            additionalProperties: false
      required:
        - rowCounts
      additionalProperties: false
      description: On the rows of the run's `metricsOn`. A trial pools its folds' predictions.
    Leaderboard:
      type: object
      properties:
        metric:
          type: string
        items:
          type: array
          items:
            type: object
            properties:
              status:
                type: string
                enum:
                  - queued
                  - running
                  - succeeded
                  - failed
                  - cancelled
                description: A trial for which the time budget had no room is cancelled.
              rung:
                type: integer
                minimum: -9007199254740991
                maximum: 9007199254740991
                description: In the automatic mode, 1 for a trial that was promoted to more folds and rows. Scores compare within a
                  rung.
              estimator:
                type: string
              params:
                type: object
                additionalProperties: {}
                description: Every parameter, defaults included.
              rank:
                type: integer
                minimum: -9007199254740991
                maximum: 9007199254740991
              runId:
                type: string
              mean:
                nullable: true
                type: number
              deviation:
                nullable: true
                description: Across folds, where there were several.
                type: number
              folds:
                type: integer
                minimum: -9007199254740991
                maximum: 9007199254740991
              fitSeconds:
                nullable: true
                description: Over all folds.
                type: number
            required:
              - status
              - rung
              - estimator
              - params
              - rank
              - runId
              - mean
              - deviation
              - folds
              - fitSeconds
            additionalProperties: false
      required:
        - metric
        - items
      additionalProperties: false
    Predictions:
      type: object
      properties:
        model:
          type: object
          properties:
            name:
              type: string
            version:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
          required:
            - name
            - version
          additionalProperties: false
        predictions:
          type: array
          items:
            type: object
            properties:
              prediction:
                anyOf:
                  - type: string
                  - type: number
                  - type: boolean
                description: A number, or the class as the data spelled it.
              probabilities:
                description: By class. Classifiers only.
                type: object
                additionalProperties:
                  type: number
              interval:
                description: If `interval` was asked for.
                type: object
                properties:
                  level:
                    type: number
                  lower:
                    type: number
                  upper:
                    type: number
                required:
                  - level
                  - lower
                  - upper
                additionalProperties: false
            required:
              - prediction
            additionalProperties: false
        warnings:
          description: Rows that were skipped, guesses about the table, and values that are unlike the training rows'. It is
            absent when there are none.
          type: array
          items:
            type: object
            properties:
              code:
                type: string
                description: unseen_category, out_of_range, unexpected_missing, or an upload's warning about how a table was read.
              column:
                type: string
                description: Empty in a warning about how the table was read.
              rows:
                type: array
                items:
                  type: integer
                  minimum: -9007199254740991
                  maximum: 9007199254740991
                description: The rows that it concerns, counted from 1 among those that were answered.
              message:
                type: string
            required:
              - code
              - column
              - rows
              - message
            additionalProperties: false
      required:
        - model
        - predictions
      additionalProperties: false
    MlflowPredictions:
      type: object
      properties:
        predictions:
          type: array
          items:
            anyOf:
              - type: string
              - type: number
              - type: boolean
            description: A number, or the class as the data spelled it.
        model:
          type: object
          properties:
            name:
              type: string
            version:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
          required:
            - name
            - version
          additionalProperties: false
      required:
        - predictions
        - model
      additionalProperties: false
    ServerMetadata:
      type: object
      properties:
        name:
          type: string
        version:
          type: string
        extensions:
          type: array
          items:
            type: string
      required:
        - name
        - version
        - extensions
      additionalProperties: false
    InferenceError:
      type: object
      properties:
        error:
          type: string
      required:
        - error
      additionalProperties: false
    ModelMetadata:
      type: object
      properties:
        name:
          type: string
        versions:
          type: array
          items:
            type: string
        platform:
          type: string
        inputs:
          type: array
          items:
            type: object
            properties:
              name:
                type: string
              datatype:
                type: string
              shape:
                type: array
                items:
                  type: integer
                  minimum: -9007199254740991
                  maximum: 9007199254740991
            required:
              - name
              - datatype
              - shape
            additionalProperties: false
        outputs:
          type: array
          items:
            type: object
            properties:
              name:
                type: string
              datatype:
                type: string
              shape:
                type: array
                items:
                  type: integer
                  minimum: -9007199254740991
                  maximum: 9007199254740991
            required:
              - name
              - datatype
              - shape
            additionalProperties: false
        parameters:
          type: object
          properties:
            classes:
              type: string
              description: A JSON list, in the order of `probabilities`.
          additionalProperties: false
      required:
        - name
        - versions
        - platform
        - inputs
        - outputs
        - parameters
      additionalProperties: false
    InferResponse:
      type: object
      properties:
        model_name:
          type: string
        model_version:
          type: string
        id:
          type: string
        outputs:
          type: array
          items:
            type: object
            properties:
              name:
                type: string
              datatype:
                type: string
              shape:
                type: array
                items:
                  type: integer
                  minimum: -9007199254740991
                  maximum: 9007199254740991
              data:
                type: array
                items:
                  anyOf:
                    - type: string
                    - type: number
                    - type: boolean
            required:
              - name
              - datatype
              - shape
              - data
            additionalProperties: false
      required:
        - model_name
        - model_version
        - id
        - outputs
      additionalProperties: false
security:
  - key: []
  - {}
