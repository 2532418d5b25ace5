openapi: 3.0.3
info:
  title: examtrack
  version: "1"
  description: >-
    The API of a recorder and of a centre. Later releases may add routes and fields, and never change these.
    JSON bodies are limited to 16 kB, and a request must arrive within 15 s. docs/api.md has a walk-through.
servers:
  - url: http://127.0.0.1:8080
security:
  - token: []
paths:
  /healthz:
    get:
      summary: Whether the process, and in a car its recording loop, is alive
      security: []
      responses:
        "200": {description: Alive}
        default: {$ref: "#/components/responses/Error"}
  /metrics:
    get:
      summary: Prometheus metrics, with no personal data
      responses:
        "200": {$ref: "#/components/responses/File"}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/openapi.yaml:
    get:
      summary: This file
      responses:
        "200": {$ref: "#/components/responses/File"}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/status:
    get:
      summary: The present state of the car, or of the centre and all its cars
      responses:
        "200":
          description: The state
          content:
            application/json:
              schema:
                oneOf: [{$ref: "#/components/schemas/Status"}, {$ref: "#/components/schemas/CentreStatus"}]
        default: {$ref: "#/components/responses/Error"}
  /api/v1/live:
    get:
      summary: Server-sent events
      description: >-
        "status" comes four times a second, as /status gives it. In a car, "point" gives each new Point; one comes again
        with the same time if a late sentence completes it. A client that falls behind is disconnected.
      responses:
        "200": {description: The stream, content: {text/event-stream: {}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/sessions:
    post:
      summary: Start a session (operator). A poor or silent receiver never blocks it
      requestBody:
        required: true
        content:
          application/json:
            schema: &start
              type: object
              required: [candidate_id, serial]
              additionalProperties: false
              properties:
                candidate_id: {type: string}
                serial: {type: string, description: "Text, so that leading zeros stay. It must not be the ID"}
                id_type: {type: string, enum: [resident, other], default: resident}
                name: {type: string, maxLength: 64}
                vehicle: {type: string, description: "Required at the centre; in a car it defaults to the car's own"}
                since:
                  type: string
                  format: date-time
                  nullable: true
                  description: >-
                    Starts in the past: the track begins with the first point at or after this satellite time. 400 if that is before
                    what the car still holds, before the last exam's stop (a cancelled one aside), or in the future.
      responses:
        "201": {$ref: "#/components/responses/Session"}
        "200": {$ref: "#/components/responses/Session"}
        default: {$ref: "#/components/responses/Error"}
      description: 200 if that candidate's session is running already; 409 if another's is, or if the candidate is driving another car (driving_elsewhere).
    get:
      summary: Search sessions, newest first
      description: >-
        They are in the order in which they were stored. With q, flag, result, track, score_min, score_max, exact or order, or with a vehicle
        that no exam has exactly, they are in the order in which they were driven, each has its flags, and the page has total and lost.
      parameters:
        - {$ref: "#/components/parameters/candidate_id"}
        - {$ref: "#/components/parameters/serial"}
        - {$ref: "#/components/parameters/vehicle"}
        - {$ref: "#/components/parameters/state"}
        - {$ref: "#/components/parameters/score"}
        - {$ref: "#/components/parameters/has_findings"}
        - {$ref: "#/components/parameters/from"}
        - {$ref: "#/components/parameters/to"}
        - {$ref: "#/components/parameters/q"}
        - {$ref: "#/components/parameters/flag"}
        - {$ref: "#/components/parameters/result"}
        - {$ref: "#/components/parameters/track"}
        - {$ref: "#/components/parameters/score_min"}
        - {$ref: "#/components/parameters/score_max"}
        - {$ref: "#/components/parameters/exact"}
        - {$ref: "#/components/parameters/order"}
        - {$ref: "#/components/parameters/cursor"}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 500, default: 50}}
      responses:
        "200":
          description: One page
          content:
            application/json:
              schema:
                type: object
                properties:
                  sessions:
                    type: array
                    items:
                      allOf:
                        - {$ref: "#/components/schemas/Session"}
                        - &flags {type: object, properties: {flags: {type: array, description: The worst first, items: {$ref: "#/components/schemas/Flag"}}}}
                  next: {type: string, description: "The next page's cursor; empty on the last"}
                  total: {type: integer, description: On all pages}
                  lost: {type: integer, description: "Rows of the database that cannot be read, and that no search finds"}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/sessions/{id}:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: One session, and whether what is stored of it still matches its seal
      description: >-
        The state is also in the header Examtrack-Seal, here and with the report, the marks, the points and each download.
        A track or raw bytes that do not match get 409, with the reason seal_differs or seal_unreadable.
      responses:
        "200":
          description: The session
          content:
            application/json:
              schema:
                allOf:
                  - {$ref: "#/components/schemas/Session"}
                  - {type: object, properties: {seal: {$ref: "#/components/schemas/SealCheck"}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/sessions/{id}/stop:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      summary: Stop a session, with or without its score (operator). Safe to repeat
      description: A 503 with the reason "unsaved" means that the session has ended and waits in memory for the disk.
      requestBody:
        content:
          application/json:
            schema: {type: object, additionalProperties: false, properties: {score: {$ref: "#/components/schemas/Score"}}}
      responses: &session
        "200": {$ref: "#/components/responses/Session"}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/sessions/{id}/score:
    parameters: [{$ref: "#/components/parameters/id"}]
    put:
      summary: Give the first score (operator), or change it with a reason (admin)
      description: Under --lock-scores a change gets 403, with the reason scores_locked.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [score]
              additionalProperties: false
              properties:
                score: {$ref: "#/components/schemas/Score"}
                reason: {type: string, maxLength: 500}
                candidate_id: {type: string, description: "With serial: whom the score is for. 409, moved, if the session is another's by now"}
                serial: {type: string}
      responses: *session
  /api/v1/sessions/{id}/cancel:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      summary: End and void a session that has no score (operator). Its track is kept. Safe to repeat
      description: 409 once it has a score.
      requestBody: &reason
        required: true
        content:
          application/json:
            schema: {type: object, required: [reason], additionalProperties: false, properties: {reason: {type: string, maxLength: 500}}}
      responses: *session
  /api/v1/sessions/{id}/candidate:
    parameters: [{$ref: "#/components/parameters/id"}]
    put:
      summary: Move a session that has no score to another candidate (operator). Safe to repeat
      description: It takes the fields of a start, and passes over vehicle and since. 409 once the session has a score, or is void.
      requestBody: {required: true, content: {application/json: {schema: *start}}}
      responses: *session
  /api/v1/sessions/{id}/void:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      summary: Void a finished session (admin)
      requestBody: *reason
      responses: *session
  /api/v1/sessions/{id}/marks:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      summary: Report an item's start or end, or a deduction (operator), until the session has its score
      description: While the disk fails, the mark waits in memory with the points, and the answer is still 201.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Mark"}}}
      responses:
        "201": {description: The mark, content: {application/json: {schema: {$ref: "#/components/schemas/Mark"}}}}
        default: {$ref: "#/components/responses/Error"}
    get:
      summary: The marks in order
      responses:
        "200":
          description: The marks
          content:
            application/json:
              schema: {type: object, properties: {marks: {type: array, items: {$ref: "#/components/schemas/Mark"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/sessions/{id}/flags:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: Why the exam is worth a look. Flags compare exams, so they are not sealed and may change
      responses:
        "200": {description: The flags, content: {application/json: {schema: *flags}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/sessions/{id}/report:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: Whether the track meets the exam rule, and its findings
      responses:
        "200": {description: The report, content: {application/json: {schema: {$ref: "#/components/schemas/Report"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/sessions/{id}/points:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: The track in compact form, for drawing
      responses:
        "200":
          description: One row for each point that has a time. "joined" says that a line may be drawn from the row before
          content:
            application/json:
              schema:
                type: object
                properties:
                  columns: {type: array, items: {type: string}}
                  rows: {type: array, items: {type: array, items: {nullable: true}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/sessions/{id}/measures:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: How near the car came to each line, its stops and its items
      description: docs/measuring.md gives the method. 409 if the exam no longer matches its seal.
      responses:
        "200": {description: The measures, content: {application/json: {schema: {$ref: "#/components/schemas/Measures"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/sessions/{id}/clearances:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: The nearest line to the body and to the wheels at each point, for drawing
      responses:
        "200":
          description: >-
            One row for each point that has a position and a heading, and none without a model and a site. Its body and wheel are
            rows of part_columns, which mean what they do in an Approach, or null if no line is within 5 m. "crossing" marks a line
            that the part is driving right across, which is given only if no other is within 1 m. "between_m" is the least
            that the clearance may have been on the way from the point before
          content:
            application/json:
              schema:
                type: object
                properties:
                  columns: {type: array, items: {type: string}}
                  part_columns: {type: array, items: {type: string}}
                  rows: {type: array, items: {type: array, items: {nullable: true}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/sessions/{id}/raw:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: The receiver's bytes, damaged lines included
      responses: &file
        "200": {$ref: "#/components/responses/File"}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/sessions/{id}/track.txt:
    parameters: &revision [{$ref: "#/components/parameters/id"}, {$ref: "#/components/parameters/revision"}]
    get: {summary: 'The track file under its name; "unscored" stands for a missing score', responses: *file}
  /api/v1/sessions/{id}/track.seal:
    parameters: *revision
    get: {summary: The track file's seal, responses: *file}
  /api/v1/sessions/{id}/track.csv:
    parameters: *revision
    get: {summary: The track as CSV, responses: *file}
  /api/v1/sessions/{id}/track.gpx:
    parameters: *revision
    get: {summary: The track as GPX, responses: *file}
  /api/v1/sessions/{id}/track.kml:
    parameters: *revision
    get: {summary: The track as KML, responses: *file}
  /api/v1/sessions/{id}/track.geojson:
    parameters: *revision
    get: {summary: The track as GeoJSON, responses: *file}
  /api/v1/archive.zip:
    get:
      summary: The files and seals of a whole search, with index.xlsx. Two can run at once
      parameters:
        - {$ref: "#/components/parameters/candidate_id"}
        - {$ref: "#/components/parameters/serial"}
        - {$ref: "#/components/parameters/vehicle"}
        - {$ref: "#/components/parameters/state"}
        - {$ref: "#/components/parameters/score"}
        - {$ref: "#/components/parameters/has_findings"}
        - {$ref: "#/components/parameters/from"}
        - {$ref: "#/components/parameters/to"}
        - {$ref: "#/components/parameters/q"}
        - {$ref: "#/components/parameters/flag"}
        - {$ref: "#/components/parameters/result"}
        - {$ref: "#/components/parameters/track"}
        - {$ref: "#/components/parameters/score_min"}
        - {$ref: "#/components/parameters/score_max"}
        - {$ref: "#/components/parameters/exact"}
        - {$ref: "#/components/parameters/order"}
      responses: *file
  /api/v1/worklist:
    get:
      summary: The newest sessions that lack a score, and the last session
      responses:
        "200":
          description: The lists
          content:
            application/json:
              schema:
                type: object
                properties:
                  unscored: {type: array, items: {$ref: "#/components/schemas/Session"}}
                  more_unscored: {type: boolean, description: "More than these 2,000 lack a score"}
                  last: {nullable: true, allOf: [{$ref: "#/components/schemas/Session"}]}
                  marks: {type: array, items: {$ref: "#/components/schemas/Mark"}, description: Of the last session}
                  pass_mark: {type: integer, nullable: true}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/roster:
    post:
      summary: Add a CSV or .xlsx file's candidates to the day's roster (operator)
      requestBody: {required: true, description: "The file, up to 4 MB", content: {"*/*": {}}}
      responses: &roster
        "200": {description: The candidates, content: {application/json: {schema: {$ref: "#/components/schemas/Roster"}}}}
        default: {$ref: "#/components/responses/Error"}
    get: {summary: "The roster, and how each candidate's last attempt stands", responses: *roster}
    delete: {summary: Clear the roster (operator), responses: *roster}
  /api/v1/site:
    put:
      summary: Put a new version of the site in force (admin)
      description: The answer also has "warnings", a list of Warning, if there are any.
      requestBody: &siteFile {required: true, description: "GeoJSON, or tables of points in CSV, .xls or .xlsx; up to 2 MB", content: {"*/*": {}}}
      responses: &site
        "200": {description: The lines as one MultiLineString, content: {application/json: {schema: {type: object}}}}
        default: {$ref: "#/components/responses/Error"}
    get: {summary: "The lines of the site in force, with no names or widths", responses: *site}
    delete: {summary: "Leave no site in force; its versions are kept (admin)", responses: *site}
  /api/v1/site/preview:
    post:
      summary: Read a site as PUT would, and save nothing (admin)
      requestBody: *siteFile
      responses: &drawing
        "200": {description: What was read, content: {application/json: {schema: {$ref: "#/components/schemas/Drawing"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/vehicles/{vehicle}/model:
    parameters: &modelOf [{name: vehicle, in: path, required: true, schema: {type: string}}]
    put:
      summary: Put a new version of a car's model in force (admin)
      parameters: &height [{name: antenna_height_m, in: query, description: For a file that has none, schema: {type: number}}]
      requestBody: &modelFile {required: true, description: "JSON, or a list of 32 points; up to 64 kB", content: {"*/*": {}}}
      responses: *drawing
    get: {summary: "The model in force, as JSON; 404 if there is none", responses: *file}
    delete:
      summary: Leave no model in force; its versions are kept (admin)
      responses:
        "200": {description: Removed}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/vehicles/{vehicle}/model/preview:
    parameters: *modelOf
    post: {summary: "Read a model as PUT would, and save nothing (admin)", parameters: *height, requestBody: *modelFile, responses: *drawing}
  /api/v1/drawings:
    get:
      summary: Every version of the models and the site, newest first
      responses:
        "200":
          description: The versions
          content:
            application/json:
              schema: {type: object, properties: {versions: {type: array, items: {$ref: "#/components/schemas/DrawingVersion"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/drawings/{kind}/{sha256}:
    parameters:
      - {name: kind, in: path, required: true, schema: {type: string, enum: [model, site]}}
      - {name: sha256, in: path, required: true, schema: {type: string}}
    get: {summary: The file that has this hash, responses: *file}
  /api/v1/clock:
    put:
      summary: Confirm a jump of the clock, so that retention goes on (admin)
      description: 409 unless the status has the warning retention_waits, and the time is within 15 minutes of the clock's.
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [time], properties: {time: {type: string, format: date-time, description: The present time}}}
      responses:
        "200": {description: Confirmed}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/alarms:
    get:
      summary: The alarms about lost or damaged data that no admin has seen, oldest first
      responses:
        "200":
          description: The alarms
          content:
            application/json:
              schema: {type: object, properties: {alarms: {type: array, items: {$ref: "#/components/schemas/Alarm"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/alarms/seen:
    post:
      summary: End the alarms that you have seen (admin)
      requestBody: &seen
        required: true
        content:
          application/json:
            schema: {type: object, required: [through], properties: {through: {type: integer, description: "The newest one's ID"}}}
      responses: &ended
        "200": {description: Ended}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/vehicles/{vehicle}/alarms/seen:
    parameters: [{name: vehicle, in: path, required: true, schema: {type: string}}]
    post:
      summary: At the centre, end a car's alarms, as "unseen" in its status names them (admin)
      requestBody: *seen
      responses: *ended
  /api/v1/audit:
    get:
      summary: The audit log, newest first
      parameters:
        - &actor {name: actor, in: query, description: "A part of a name, such as wang or (kiosk)", schema: {type: string}}
        - &action {name: action, in: query, schema: {type: string}}
        - &detail {name: q, in: query, description: "A part of the detail, or the beginning of a session's ID", schema: {type: string}}
        - {$ref: "#/components/parameters/from"}
        - {$ref: "#/components/parameters/to"}
        - {$ref: "#/components/parameters/cursor"}
      responses:
        "200":
          description: One page
          content:
            application/json:
              schema:
                type: object
                properties:
                  next: {type: string}
                  entries: {type: array, items: {$ref: "#/components/schemas/AuditEntry"}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/audit.xlsx:
    get:
      summary: The audit log as a workbook in the caller's language, up to 100,000 rows
      parameters: [*actor, *action, *detail, {$ref: "#/components/parameters/from"}, {$ref: "#/components/parameters/to"}]
      responses: *file
  /api/v1/overview:
    get:
      summary: The exams of a period by day and by car, and how many have each flag
      parameters: &dates [{$ref: "#/components/parameters/from"}, {$ref: "#/components/parameters/to"}]
      responses:
        "200": {description: The overview, content: {application/json: {schema: {$ref: "#/components/schemas/Overview"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/overview.xlsx:
    get:
      summary: The overview and its flagged exams as a workbook in the caller's language
      parameters: *dates
      responses: *file
  /api/v1/verify:
    post:
      summary: Check a ZIP, or track files with their seals, trusting this archive's keys and its cars'. Nothing is stored
      description: >-
        Up to 1 GB in 2,000 files (16 MB while an exam is running), and two uploads at once. A ZIP can hold 50,000 files, and unpack to 50 times its size and 64 MB more.
        The sentences of the answer follow Accept-Language, and are English without it. 400 if a ZIP cannot be opened, or if there is nothing to check.
      parameters: &uploadName [{name: name, in: query, description: "The name of a body that is no form. Without it the body is a ZIP", schema: {type: string}}]
      requestBody: &upload
        required: true
        content:
          application/zip: {}
          multipart/form-data: {schema: {type: object, properties: {file: {type: array, items: {type: string, format: binary}}}}}
      responses:
        "200": {description: What was found, content: {application/json: {schema: {$ref: "#/components/schemas/Verdict"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/import:
    post:
      summary: Import other systems' track files, each named ID-SERIAL-VEHICLE-SCORE.txt, loose or in a ZIP (admin)
      description: The limits are those of /verify, and 64 MB for each track. 409 while an exam is running. One file that fails does not keep the others out.
      parameters: *uploadName
      requestBody: *upload
      responses:
        "200":
          description: What became of each file
          content: {application/json: {schema: {type: object, properties: {files: {type: array, items: {$ref: "#/components/schemas/ImportedFile"}}}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/accounts:
    get:
      summary: The users and tokens (admin)
      responses:
        "200":
          description: The list
          content: {application/json: {schema: {type: object, properties: {accounts: {type: array, items: {$ref: "#/components/schemas/Account"}}}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/users:
    post:
      summary: Add a user (admin). The first account must be a user who is an admin, and its answer logs the caller in
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [name, role, password]
              properties:
                name: {type: string, maxLength: 32}
                role: &role {type: string, enum: [operator, auditor, admin]}
                password: &password {type: string, minLength: 8, maxLength: 256}
      responses: &account
        "201": {description: The account, content: {application/json: {schema: {$ref: "#/components/schemas/Account"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/users/{account}:
    parameters: &accountName [{name: account, in: path, required: true, description: Its name, schema: {type: string}}]
    delete:
      summary: Remove a user (admin). 409 for the last admin
      responses: &done
        "200": {description: Done}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/users/{account}/role:
    parameters: *accountName
    put:
      summary: Change a user's role (admin). 409 for the last admin
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [role], properties: {role: *role}}}}}
      responses: *done
  /api/v1/users/{account}/password:
    parameters: *accountName
    put:
      summary: Give a user a new password, and end their logins (admin)
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [password], properties: {password: *password}}}}}
      responses: *done
  /api/v1/password:
    put:
      summary: Change the password of the user who is logged in, and end their other logins. A wrong present one counts as a failed login
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [present, password], properties: {present: {type: string}, password: *password}}}}
      responses: *done
  /api/v1/tokens:
    post:
      summary: Add a token (admin). Only this answer holds it
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [name, role], properties: {name: {type: string, maxLength: 32}, role: *role}}}}
      responses: *account
  /api/v1/tokens/{account}:
    parameters: *accountName
    delete:
      summary: Remove a token (admin). 409 for the last admin
      responses: *done
  /api/v1/vehicles:
    get:
      summary: At the centre, the cars that may connect (admin)
      responses:
        "200":
          description: The list
          content:
            application/json:
              schema:
                type: object
                properties:
                  vehicles: {type: array, items: {type: object, properties: {vehicle: {type: string}, key: {type: string, description: "The end of its seal key; empty until it has connected"}}}}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: At the centre, add a car (admin)
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [vehicle, url]
              properties:
                vehicle: {type: string}
                url: &fleetURL {type: string, description: "nats://HOST:PORT, as the car reaches the centre"}
      responses:
        "201": &joinFile {description: "The car's join file, which is a secret", content: {application/json: {schema: {type: object}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/vehicles/{vehicle}:
    parameters: [{name: vehicle, in: path, required: true, schema: {type: string}}]
    delete:
      summary: At the centre, withdraw a car's credentials (admin). Its exams stay
      responses: *done
  /api/v1/vehicles/{vehicle}/join:
    parameters: [{name: vehicle, in: path, required: true, schema: {type: string}}]
    post:
      summary: At the centre, give a car's join file again, with the same credentials (admin)
      requestBody: {required: true, content: {application/json: {schema: {type: object, required: [url], properties: {url: *fleetURL}}}}}
      responses:
        "200": *joinFile
        default: {$ref: "#/components/responses/Error"}
  /api/v1/vehicles/{vehicle}/key:
    parameters: [{name: vehicle, in: path, required: true, schema: {type: string}}]
    put:
      summary: At the centre, accept the changed seal key that a car offers (admin)
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [signer], properties: {signer: {type: string, description: "offered_key in /status"}}}
      responses:
        "200": {description: Accepted}
        default: {$ref: "#/components/responses/Error"}
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: "From examtrack token add. None is needed until the first account exists"}
  parameters:
    id: {name: id, in: path, required: true, schema: {type: string, format: uuid}}
    revision: {name: revision, in: query, description: "An earlier score's number, from 1", schema: {type: integer}}
    candidate_id: {name: candidate_id, in: query, schema: {type: string}}
    serial: {name: serial, in: query, schema: {type: string}}
    vehicle: {name: vehicle, in: query, schema: {type: string}}
    state: {name: state, in: query, schema: {type: string, enum: [recording, stopped, scored, void]}}
    score: {name: score, in: query, schema: {type: integer}}
    has_findings: {name: has_findings, in: query, schema: {type: boolean}}
    from: {name: from, in: query, description: "A date in the server's zone, or a time in RFC 3339", schema: {type: string}}
    to: {name: to, in: query, description: "A date, which is included, or a time, which is not", schema: {type: string}}
    q: {name: q, in: query, description: "A part of a name, or 4 or more characters in a row of an ID or serial number", schema: {type: string, maxLength: 100}}
    flag: {name: flag, in: query, description: 'A kind of flag or of finding; "any" for any flag, and "finding" for any finding', schema: {type: string}}
    result:
      name: result
      in: query
      description: '"counted" is all but void. "passed" and "failed" get 400 with no pass mark'
      schema: {type: string, enum: [counted, passed, failed, scored, stopped, recording, void]}
    track: {name: track, in: query, description: 'For "weak", see Tally', schema: {type: string, enum: [complete, weak]}}
    score_min: {name: score_min, in: query, description: Void exams have no score here, schema: {type: integer}}
    score_max: {name: score_max, in: query, schema: {type: integer}}
    exact: {name: exact, in: query, description: "Keeps vehicle 1 from also finding 01", schema: {type: boolean}}
    order: {name: order, in: query, schema: {type: string, enum: [driven]}}
    cursor: {name: cursor, in: query, description: 'The "next" of the page before', schema: {type: string}}
  responses:
    Session: {description: The session, content: {application/json: {schema: {$ref: "#/components/schemas/Session"}}}}
    File: {description: "The file. If it fails midway the connection breaks, so it never looks whole", content: {"*/*": {}}}
    Error:
      description: A failure
      content:
        application/json:
          schema: {type: object, properties: {error: {$ref: "#/components/schemas/Error"}}}
  schemas:
    Error:
      type: object
      properties:
        code: {type: string, enum: [invalid, unauthorized, forbidden, not_found, conflict, too_large, too_many, unavailable, internal]}
        message: {type: string}
        field: {type: string, description: "The input at fault, or empty"}
        reason: {type: string, description: "A stable name for the cause, such as check_character"}
    Warning:
      type: object
      properties:
        reason: {type: string, description: "A stable name, such as site_far"}
        field: {type: string, description: The place or the figure that it is about}
        message: {type: string}
    Drawing:
      type: object
      properties:
        file: {type: object, description: The model or the site as it is stored}
        sha256: {type: string}
        sizes: {type: object, description: "Of a model length_m, width_m, wheelbase_m, track_m and rear_m; of a site east_m, north_m and each line's lengths_m"}
        warnings: {type: array, items: {$ref: "#/components/schemas/Warning"}, description: Left out if there are none}
    DrawingVersion:
      type: object
      properties:
        id: {type: string, format: uuid}
        kind: {type: string, enum: [model, site]}
        vehicle: {type: string, description: Empty for the site}
        sha256: {type: string, description: Empty for a removal}
        at: {type: string, format: date-time}
        actor: {type: string}
    Measures:
      type: object
      properties:
        model_sha256: {type: string, nullable: true}
        site_sha256: {type: string, nullable: true}
        model_source: &source
          type: string
          enum: [start, today, none, lost]
          description: "In force at the exam's start, and sealed; today's, because the exam had none; there is none; or the exam's own is lost"
        site_source: *source
        approaches: {type: array, items: {$ref: "#/components/schemas/Approach"}}
        stops: {type: array, items: {$ref: "#/components/schemas/Stop"}}
        items: {type: array, items: {$ref: "#/components/schemas/Item"}}
        heading_misfit_deg: {type: number, description: "Only if the car does not drive where it points: what the model's heading_offset_deg seems to lack"}
    Approach:
      type: object
      description: The nearest moment of one pass of a part within 1 m of a line
      properties:
        line: {type: string}
        line_index: {type: integer, description: "Among the features of the site's file, from 0"}
        part: {type: string, enum: [body, wheel]}
        at: {$ref: "#/components/schemas/Time"}
        start: {$ref: "#/components/schemas/Time"}
        end: {$ref: "#/components/schemas/Time"}
        clearance_m: {type: number, description: Negative by how far the part reached past the edge that it came from}
        uncertainty_m: {type: number}
        verdict: {type: string, enum: [clear, over, undecided]}
        point: {type: integer, description: "The model's nearest point, from 1: the body's, and then the wheels'"}
        spot: {type: string, enum: [front, rear, left, right, front_left, front_right, rear_left, rear_right, left_mirror, right_mirror]}
        from: {type: array, items: {type: number}, description: "The dimension line's end on the car, in metres east and north of the antenna"}
        to: {type: array, items: {type: number}, description: Its end on the line's edge}
        crossed: {type: boolean, description: The middle of the car went across the line}
        straddled: {type: boolean, description: "The wheel did not cross the line: that began under the car, with this wheel on its far side"}
        beside_gap: {type: boolean, description: The pass began or ended where nothing could be measured}
        between_points: {type: boolean, description: It may have been nearer between two points}
        step_m: {type: number, description: How far apart the points were there}
    Stop:
      type: object
      properties:
        start: {$ref: "#/components/schemas/Time"}
        duration_s: {type: number}
        rollback_m: {type: number, nullable: true, description: Null where it cannot be measured}
        reversed_m: {type: number, description: "How far the car then drove in reverse, which is no rollback"}
    Item:
      type: object
      properties:
        code: {type: string}
        label: {type: string}
        start: {$ref: "#/components/schemas/Time"}
        duration_s: {type: number, nullable: true, description: Null if its end was never marked}
    Score: {type: integer, minimum: 0, maximum: 100}
    Time: {type: string, description: "RFC 3339 in UTC; the second can be 60"}
    Quality: {type: string, enum: [unstated, none, estimated, single, differential, rtk_float, rtk_fixed]}
    Session:
      type: object
      properties:
        id: {type: string, format: uuid}
        candidate_id: {type: string}
        id_type: {type: string, enum: [resident, other]}
        serial: {type: string}
        name: {type: string}
        vehicle: {type: string}
        attempt: {type: integer}
        state: {type: string, enum: [recording, stopped, scored, void]}
        origin: {type: string, enum: [receiver, simulator, import]}
        score: {type: integer, nullable: true}
        started_at: {type: string, format: date-time}
        stopped_at: {type: string, format: date-time, nullable: true}
        file_name: {type: string, description: Empty until there is a score}
        points: {type: integer, description: Only those that are safe on disk}
        complete: {type: boolean, nullable: true}
        findings: {type: integer}
    Report:
      type: object
      properties:
        points: {type: integer}
        composed_points: {type: integer}
        rate_hz: {type: number}
        duration_s: {type: number}
        distance_m: {type: number}
        complete: {type: boolean}
        findings: {type: array, items: {$ref: "#/components/schemas/Finding"}}
        findings_omitted: {type: integer}
    Finding:
      type: object
      properties:
        kind: {type: string, description: See docs/tracks.md}
        start: {nullable: true, allOf: [{$ref: "#/components/schemas/Time"}]}
        end: {nullable: true, allOf: [{$ref: "#/components/schemas/Time"}]}
        duration_s: {type: number}
        message: {type: string}
        count: {type: integer}
        detail: {type: string}
    Mark:
      type: object
      required: [kind]
      properties:
        kind: {type: string, enum: [item_start, item_end, deduction]}
        code: {type: string, maxLength: 64, description: Kept as given}
        label: {type: string, maxLength: 200}
        deduction: {type: integer, minimum: 0, maximum: 100}
        at: {type: string, format: date-time, readOnly: true}
    Roster:
      type: object
      properties:
        candidates: {type: array, items: {$ref: "#/components/schemas/RosterEntry"}}
        rejected: {type: array, items: {$ref: "#/components/schemas/Rejection"}}
    RosterEntry:
      type: object
      properties:
        candidate_id: {type: string}
        id_type: {type: string}
        serial: {type: string}
        name: {type: string}
        day: {type: string}
        state: {type: string, description: "Of the attempt that was driven last, in any car; a void one only if all are. Empty before the first"}
        score: {type: integer, nullable: true}
        attempt: {type: integer}
        vehicle: {type: string}
    Rejection:
      type: object
      properties: {sheet: {type: string}, row: {type: integer}, message: {type: string}, field: {type: string}, reason: {type: string}}
    AuditEntry:
      type: object
      properties:
        at: {type: string, format: date-time}
        actor: {type: string}
        action: {type: string}
        session: {type: string}
        detail: {type: string}
        address: {type: string, description: "The caller's IP address, or empty"}
    Alarm:
      type: object
      properties: {id: {type: integer}, at: {type: string, format: date-time}, kind: {type: string}, session: {type: string}, message: {type: string}}
    Unseen:
      type: object
      nullable: true
      description: Null unless some of the alarms wait for an admin
      properties: {through: {type: integer}, kinds: {type: array, items: {type: string}}}
    SealCheck:
      type: object
      properties:
        state:
          type: string
          enum: [matches, signed, unsigned, differs, unreadable]
          description: '"signed" has no seal yet, and matches the signature made at its stop; "unsigned" is still recording'
        differs: {type: array, items: {type: string, enum: [drawings, marks, points, raw, report, score, seal, session, stop]}}
        rebuilt: {type: boolean, description: "From its track file and seal, so its raw bytes are lost"}
    Point:
      type: object
      properties:
        time: {nullable: true, allOf: [{$ref: "#/components/schemas/Time"}]}
        latitude: &number {type: number, nullable: true}
        longitude: *number
        height_m: *number
        quality: {$ref: "#/components/schemas/Quality"}
        satellites: *number
        heading: *number
        pitch: *number
        roll: *number
        heading_quality: {$ref: "#/components/schemas/Quality"}
        heading_satellites: *number
        speed_kmh: *number
        course: *number
        east_kmh: *number
        north_kmh: *number
        up_kmh: *number
        east_m: *number
        north_m: *number
        up_m: *number
    Notices:
      type: array
      items: {type: object, properties: {kind: {type: string}, message: {type: string}}}
    Disk:
      type: object
      properties: {free_bytes: {type: integer}, total_bytes: {type: integer}}
    Receiver:
      type: object
      properties:
        source: {type: string}
        connected: {type: boolean, description: The source is open}
        receiving: {type: boolean, description: Points arrive}
        error: {type: string}
        rate_hz: {type: number}
        point: {nullable: true, allOf: [{$ref: "#/components/schemas/Point"}]}
        sky: {type: array, nullable: true, items: {type: object}}
        bytes: {type: integer}
        epochs: {type: integer}
        damaged_lines: {type: integer}
        unread_lines: {type: integer, description: "With a right checksum, and a layout or code that is not known"}
        ksxt_lines: {type: integer}
    Status:
      type: object
      required: [vehicle]
      properties:
        vehicle: {type: string}
        origin: {type: string}
        time: {type: string, format: date-time}
        receiver: {$ref: "#/components/schemas/Receiver"}
        session: {nullable: true, allOf: [{$ref: "#/components/schemas/Session"}]}
        storage:
          type: object
          properties: {waiting_points: {type: integer}, waiting_s: {type: number}, full: {type: boolean}, error: {type: string}}
        alarms: {$ref: "#/components/schemas/Notices"}
        warnings: {$ref: "#/components/schemas/Notices"}
        disk: {$ref: "#/components/schemas/Disk"}
        centre:
          type: object
          nullable: true
          properties:
            connected: {type: boolean}
            error: {type: string}
            hindrance: {type: string, enum: ["", centre_outdated, centre_failing, link_failing], description: Empty for a mere outage}
            backlog: {type: integer}
            refused: {type: integer}
            key_pending: {type: boolean}
        unseen: {$ref: "#/components/schemas/Unseen"}
        unrecorded_since: {type: string, format: date-time, nullable: true, description: "When the car moved off with no exam running. It suits a start's since"}
        held_since: {type: string, format: date-time, nullable: true, description: The earliest moment that the car still holds}
        last_session: {type: string, nullable: true, description: The session that ended last since the recorder started}
        cancelled:
          type: object
          nullable: true
          description: The last session, if it was cancelled and all of it is still held. A start of that candidate from since or started_at keeps its drive and its marks
          properties:
            session: {type: string}
            candidate_id: {type: string}
            started_at: {type: string, format: date-time}
            since: {type: string, format: date-time, description: "When the car moved off, if that was shortly before its start"}
        running:
          type: object
          nullable: true
          description: Null unless a session is running
          properties:
            incomplete: {type: boolean, description: Its track already fails the exam rule}
            catching_up: {type: boolean, description: "Much of its track has yet to reach the disk, as during a start in the past"}
            marks: {type: integer}
            deducted: {type: integer}
            last_mark: {nullable: true, allOf: [{$ref: "#/components/schemas/Mark"}]}
        corrections:
          type: object
          nullable: true
          description: Null without --forward-corrections
          properties:
            frames: {type: integer}
            last_at: {type: string, format: date-time, nullable: true, description: When one last went to the receiver}
    CentreStatus:
      type: object
      required: [cars]
      properties:
        time: {type: string, format: date-time}
        alarms: {$ref: "#/components/schemas/Notices"}
        warnings: {$ref: "#/components/schemas/Notices"}
        disk: {$ref: "#/components/schemas/Disk"}
        unseen: {$ref: "#/components/schemas/Unseen"}
        cars: {type: array, items: {$ref: "#/components/schemas/CarStatus"}}
        refused:
          type: array
          items:
            type: object
            properties: {parcel: {type: string}, at: {type: string}, vehicle: {type: string}, session: {type: string}, problem: {type: string}}
    CarStatus:
      type: object
      properties:
        vehicle: {type: string}
        stale: {type: boolean}
        silent_s: {type: number}
        status: {nullable: true, allOf: [{$ref: "#/components/schemas/Status"}]}
        offered_key: {type: string}
        problem: {type: string, description: With its login or its key}
        breaks:
          type: array
          items: {type: object, properties: {signer: {type: string}, from: {type: integer}, to: {type: integer}, fork: {type: boolean}}}
    Flag:
      type: object
      description: docs/auditor.md has the rules
      properties:
        kind: {type: string, enum: [replayed_track, two_cars, too_short, score_mismatch, item_time, incomplete, corrected, cancelled]}
        detail: {type: string, description: 'For item_time "short", "long" or "still"; for incomplete the worst finding''s kind'}
        item: {type: string, description: "The item's label, or its code"}
        value: {type: number, description: "The exam's own metres, seconds or score; for two_cars the seconds that overlap"}
        expected: {type: number, description: "The median around it, the score that the deductions leave, or the first score"}
        other: {type: string, format: uuid, description: "The other exam, if this archive has it"}
        other_vehicle: {type: string}
    Tally:
      type: object
      description: Only flagged also counts void exams
      properties:
        exams: {type: integer}
        scored: {type: integer}
        passed: {type: integer, nullable: true, description: Null with no pass mark}
        complete: {type: integer}
        weak: {type: integer, description: "Not complete, or with under 90% of its points RTK fixed or with a heading"}
        flagged: {type: integer}
        simulated: {type: integer}
        imported: {type: integer}
        points: {type: integer}
        rtk_fixed_points: {type: integer}
    Overview:
      type: object
      properties:
        total: {$ref: "#/components/schemas/Tally"}
        days:
          type: array
          description: "Those that have an exam, in the server's zone"
          items: {allOf: [{$ref: "#/components/schemas/Tally"}, {type: object, properties: {day: {type: string, format: date}}}]}
        vehicles:
          type: array
          items:
            allOf:
              - {$ref: "#/components/schemas/Tally"}
              - type: object
                properties:
                  vehicle: {type: string}
                  stands_out: {type: boolean, description: "Far more of its exams are weak than the other cars', over the period or on weak_days"}
                  weak_days: {type: array, items: {type: string, format: date}}
        flags: {type: object, description: How many exams have each kind, additionalProperties: {type: integer}}
        unread: {type: integer, description: "Exams whose tracks are still to be read for two of the flags, as after an upgrade"}
        lost: {type: integer, description: Rows of the database that cannot be read}
    Verdict:
      type: object
      properties:
        ok: {type: boolean, description: Every file is good and no chain forks}
        files: {type: array, items: {$ref: "#/components/schemas/VerifiedFile"}}
        forks: {type: array, items: {type: string}}
        elsewhere: {type: integer, description: Earlier seals of the same keys that are not among the files}
    VerifiedFile:
      type: object
      properties:
        name: {type: string}
        ok: {type: boolean}
        problem: {type: string}
        reason: {type: string, description: "A stable name for the problem, such as changed, renamed, missing, unsealed or untrusted"}
        note: {type: string, description: "Worth knowing, such as that the score has since been corrected"}
        session: {type: string, format: uuid, description: Only if this archive has the exam}
    ImportedFile:
      type: object
      properties:
        name: {type: string}
        outcome: {type: string, enum: [imported, already_there, left_out, failed]}
        problem: {type: string}
        reason: {type: string}
        session: {type: string, format: uuid}
    Account:
      type: object
      properties:
        kind: {type: string, enum: [user, token]}
        name: {type: string}
        role: *role
        token: {type: string, description: Only in the answer that makes it}
