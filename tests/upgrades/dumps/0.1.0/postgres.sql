SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

CREATE SCHEMA dbos;

CREATE FUNCTION dbos.enqueue_workflow(workflow_name text, queue_name text, positional_args json[] DEFAULT ARRAY[]::json[], named_args json DEFAULT '{}'::json, class_name text DEFAULT NULL::text, config_name text DEFAULT NULL::text, workflow_id text DEFAULT NULL::text, app_version text DEFAULT NULL::text, timeout_ms bigint DEFAULT NULL::bigint, deadline_epoch_ms bigint DEFAULT NULL::bigint, deduplication_id text DEFAULT NULL::text, priority integer DEFAULT NULL::integer, queue_partition_key text DEFAULT NULL::text, authenticated_user text DEFAULT NULL::text, authenticated_roles text DEFAULT NULL::text, delay_until_epoch_ms bigint DEFAULT NULL::bigint, application_name text DEFAULT NULL::text, object_name text DEFAULT NULL::text, object_id text DEFAULT NULL::text) RETURNS text
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    v_workflow_id TEXT;
    v_serialized_inputs TEXT;
    v_owner_xid TEXT;
    v_recovery_attempts INT4 := 0;
    v_priority INT4;
    v_status TEXT;
BEGIN

    -- Validate required parameters
    IF workflow_name IS NULL OR workflow_name = '' THEN
        RAISE EXCEPTION 'Workflow name cannot be null or empty';
    END IF;
    IF queue_name IS NULL OR queue_name = '' THEN
        RAISE EXCEPTION 'Queue name cannot be null or empty';
    END IF;
    IF named_args IS NOT NULL AND jsonb_typeof(named_args::jsonb) != 'object' THEN
        RAISE EXCEPTION 'Named args must be a JSON object';
    END IF;
    IF workflow_id IS NOT NULL AND workflow_id = '' THEN
        RAISE EXCEPTION 'Workflow ID cannot be an empty string if provided.';
    END IF;
    IF delay_until_epoch_ms IS NOT NULL AND delay_until_epoch_ms < 0 THEN
        RAISE EXCEPTION 'delay_until_epoch_ms must be >= 0';
    END IF;
    IF (object_name IS NULL) != (object_id IS NULL) THEN
        RAISE EXCEPTION 'object_name and object_id must be given together';
    END IF;
    IF object_name = '' OR object_id = '' THEN
        RAISE EXCEPTION 'object_name and object_id cannot be empty strings';
    END IF;
    IF object_name IS NOT NULL AND (class_name IS NOT NULL OR config_name IS NOT NULL) THEN
        RAISE EXCEPTION 'object_name and object_id cannot be combined with class_name or config_name';
    END IF;

    v_workflow_id := COALESCE(workflow_id, gen_random_uuid()::TEXT);
    v_owner_xid := gen_random_uuid()::TEXT;
    v_priority := COALESCE(priority, 0);
    v_serialized_inputs := json_build_object(
        'positionalArgs', positional_args,
        'namedArgs', named_args
    )::TEXT;
    v_status := CASE WHEN delay_until_epoch_ms IS NULL THEN 'ENQUEUED' ELSE 'DELAYED' END;

    INSERT INTO "dbos".workflow_status (
        workflow_uuid, status,
        name, class_name, config_name,
        queue_name, deduplication_id, priority, queue_partition_key,
        application_version,
        recovery_attempts,
        workflow_timeout_ms, workflow_deadline_epoch_ms,
        parent_workflow_id, owner_xid, serialization,
        authenticated_user, authenticated_roles,
        delay_until_epoch_ms, application_name,
        object_name, object_id
    ) VALUES (
        v_workflow_id, v_status,
        workflow_name, class_name, config_name,
        queue_name, deduplication_id, v_priority, queue_partition_key,
        app_version,
        v_recovery_attempts,
        timeout_ms, deadline_epoch_ms,
        NULL, v_owner_xid, 'portable_json',
        authenticated_user, authenticated_roles,
        delay_until_epoch_ms, application_name,
        object_name, object_id
    )
    ON CONFLICT (workflow_uuid)
    DO UPDATE SET
        updated_at = EXCLUDED.updated_at;

    INSERT INTO "dbos".workflow_input (
        workflow_uuid, inputs
    ) VALUES (
        v_workflow_id, v_serialized_inputs
    )
    ON CONFLICT (workflow_uuid) DO NOTHING;

    RETURN v_workflow_id;

EXCEPTION
    WHEN unique_violation THEN
        RAISE EXCEPTION 'DBOS queue duplicated'
            USING DETAIL = format('Workflow %s with queue %s and deduplication ID %s already exists', v_workflow_id, queue_name, deduplication_id),
                ERRCODE = 'unique_violation';
END;
$$;

CREATE FUNCTION dbos.notifications_function() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    payload text := NEW.destination_uuid || '::' || NEW.topic;
BEGIN
    PERFORM pg_notify('dbos_notifications_channel', payload);
    RETURN NEW;
END;
$$;

CREATE FUNCTION dbos.send_message(destination_id text, message json, topic text DEFAULT NULL::text, message_id text DEFAULT NULL::text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    v_topic TEXT := COALESCE(topic, '__null__topic__');
    v_message_id TEXT := COALESCE(message_id, gen_random_uuid()::TEXT);
BEGIN
    INSERT INTO "dbos".notifications (
        destination_uuid, topic, message, message_uuid, serialization
    ) VALUES (
        destination_id, v_topic, message, v_message_id, 'portable_json'
    )
    ON CONFLICT (message_uuid) DO NOTHING;
    UPDATE "dbos".workflow_status
    -- Status is tested in SET, not WHERE, so the planner cannot scan idx_workflow_status_suspended.
    SET delay_until_epoch_ms = CASE WHEN status = 'SUSPENDED' THEN 0 ELSE delay_until_epoch_ms END
    WHERE workflow_uuid = destination_id
        AND suspend_key = v_topic;
EXCEPTION
    WHEN foreign_key_violation THEN
        RAISE EXCEPTION 'DBOS non-existent workflow'
            USING DETAIL = format('Destination workflow %s does not exist', destination_id),
                ERRCODE = 'foreign_key_violation';
END;
$$;

SET default_tablespace = '';

SET default_table_access_method = heap;

CREATE TABLE dbos.application_versions (
    version_id text NOT NULL,
    version_name text NOT NULL,
    version_timestamp bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    created_at bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    application_name text
);

CREATE TABLE dbos.dbos_migrations (
    version bigint NOT NULL
);

CREATE TABLE dbos.durable_object_state (
    application_name text NOT NULL,
    object_name text NOT NULL,
    object_id text NOT NULL,
    key text NOT NULL,
    value text NOT NULL,
    serialization text,
    updated_at bigint DEFAULT ((EXTRACT(epoch FROM clock_timestamp()) * 1000.0))::bigint NOT NULL
);

CREATE TABLE dbos.event_dispatch_kv (
    service_name text NOT NULL,
    workflow_fn_name text NOT NULL,
    key text NOT NULL,
    value text,
    update_seq numeric(38,0),
    update_time numeric(38,15)
);

CREATE TABLE dbos.external_objects (
    object_key text NOT NULL,
    store_id text NOT NULL,
    workflow_uuid text NOT NULL,
    created_at bigint NOT NULL
);

CREATE TABLE dbos.notifications (
    message_uuid text DEFAULT gen_random_uuid() NOT NULL,
    destination_uuid text NOT NULL,
    topic text,
    message text NOT NULL,
    created_at_epoch_ms bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    serialization text,
    consumed boolean DEFAULT false NOT NULL,
    consumed_by_function_id integer
);

CREATE TABLE dbos.operation_outputs (
    workflow_uuid text NOT NULL,
    function_id integer NOT NULL,
    function_name text DEFAULT ''::text NOT NULL,
    output text,
    error text,
    child_workflow_id text,
    started_at_epoch_ms bigint,
    completed_at_epoch_ms bigint,
    serialization text,
    application_name text,
    retention_timestamp bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL
);

CREATE TABLE dbos.queues (
    queue_id text DEFAULT (gen_random_uuid())::text NOT NULL,
    name text NOT NULL,
    concurrency integer,
    worker_concurrency integer,
    rate_limit_max integer,
    rate_limit_period_sec double precision,
    priority_enabled boolean DEFAULT false NOT NULL,
    partition_queue boolean DEFAULT false NOT NULL,
    polling_interval_sec double precision DEFAULT 1.0 NOT NULL,
    created_at bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    updated_at bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL,
    application_name text,
    partition_concurrency integer,
    partition_worker_concurrency integer,
    partition_rate_limit_max integer,
    partition_rate_limit_period_sec double precision
);

CREATE TABLE dbos.streams (
    workflow_uuid text NOT NULL,
    key text NOT NULL,
    value text NOT NULL,
    "offset" integer NOT NULL,
    function_id integer DEFAULT 0 NOT NULL,
    serialization text
);

CREATE TABLE dbos.workflow_events (
    workflow_uuid text NOT NULL,
    key text NOT NULL,
    value text NOT NULL,
    serialization text
);

CREATE TABLE dbos.workflow_events_history (
    workflow_uuid text NOT NULL,
    function_id integer NOT NULL,
    key text NOT NULL,
    value text NOT NULL,
    serialization text
);

CREATE TABLE dbos.workflow_input (
    workflow_uuid text NOT NULL,
    inputs text,
    retention_timestamp bigint DEFAULT ((EXTRACT(epoch FROM clock_timestamp()) * 1000.0))::bigint NOT NULL
);

CREATE TABLE dbos.workflow_output (
    workflow_uuid text NOT NULL,
    output text,
    error text,
    retention_timestamp bigint DEFAULT ((EXTRACT(epoch FROM now()) * 1000.0))::bigint NOT NULL
);

CREATE TABLE dbos.workflow_schedules (
    schedule_id text NOT NULL,
    schedule_name text NOT NULL,
    workflow_name text NOT NULL,
    workflow_class_name text,
    schedule text NOT NULL,
    status text DEFAULT 'ACTIVE'::text NOT NULL,
    context text NOT NULL,
    last_fired_at text,
    automatic_backfill boolean DEFAULT false NOT NULL,
    cron_timezone text,
    queue_name text,
    application_name text,
    object_name text,
    object_id text,
    queue_partition_key text
);

CREATE TABLE dbos.workflow_status (
    workflow_uuid text NOT NULL,
    status text,
    name text,
    authenticated_user text,
    assumed_role text,
    authenticated_roles text,
    request text,
    output text,
    error text,
    executor_id text,
    created_at bigint DEFAULT ((EXTRACT(epoch FROM clock_timestamp()) * 1000.0))::bigint NOT NULL,
    updated_at bigint DEFAULT ((EXTRACT(epoch FROM clock_timestamp()) * 1000.0))::bigint NOT NULL,
    application_version text,
    application_id text,
    class_name character varying(255) DEFAULT NULL::character varying,
    config_name character varying(255) DEFAULT NULL::character varying,
    recovery_attempts bigint DEFAULT 0,
    queue_name text,
    workflow_timeout_ms bigint,
    workflow_deadline_epoch_ms bigint,
    inputs text,
    started_at_epoch_ms bigint,
    deduplication_id text,
    priority integer DEFAULT 0 NOT NULL,
    queue_partition_key text,
    forked_from text,
    owner_xid text,
    parent_workflow_id text,
    serialization text,
    delay_until_epoch_ms bigint,
    was_forked_from boolean DEFAULT false NOT NULL,
    rate_limited boolean DEFAULT false NOT NULL,
    completed_at bigint,
    attributes jsonb,
    schedule_name text,
    debounce_deadline_epoch_ms bigint,
    is_debounced boolean DEFAULT false NOT NULL,
    application_name text,
    creator_xid text,
    suspend_key text,
    archive_pending boolean,
    result_waiter_ids text[],
    object_name text,
    object_id text
);

CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);

CREATE TABLE public.api_keys (
    id character varying(16) NOT NULL,
    cooperative_id integer NOT NULL,
    digest character varying(64) NOT NULL,
    created_at timestamp with time zone NOT NULL,
    revoked_at timestamp with time zone
);

CREATE TABLE public.cooperatives (
    id integer NOT NULL,
    name text NOT NULL,
    created_at timestamp with time zone NOT NULL
);

CREATE TABLE public.schedule_requests (
    schedule_id character varying(36) NOT NULL,
    body text NOT NULL,
    handover text
);

CREATE TABLE public.schedule_results (
    schedule_id character varying(36) NOT NULL,
    summary text NOT NULL,
    body text NOT NULL
);

CREATE TABLE public.schedules (
    id character varying(36) NOT NULL,
    name text,
    parent_id character varying(36),
    status character varying(16) NOT NULL,
    created_at timestamp with time zone NOT NULL,
    started_at timestamp with time zone,
    finished_at timestamp with time zone,
    fraction double precision NOT NULL,
    best_s double precision,
    error_code text,
    error_detail text,
    cancel_requested boolean NOT NULL,
    worker_id character varying(36),
    starts integer NOT NULL,
    cooperative_id integer NOT NULL,
    idempotency_key text,
    request_hash character varying(64),
    expected_s double precision NOT NULL,
    callback_url text,
    request_id text,
    gap double precision
);

CREATE TABLE public.tallies (
    name character varying(64) NOT NULL,
    label character varying(64) NOT NULL,
    total double precision NOT NULL
);

CREATE TABLE public.webhooks (
    schedule_id character varying(36) NOT NULL,
    destination text NOT NULL,
    attempts integer NOT NULL,
    due_at timestamp with time zone NOT NULL
);

CREATE TABLE public.workers (
    id character varying(36) NOT NULL,
    beats bigint NOT NULL,
    seen_at timestamp with time zone NOT NULL
);

INSERT INTO dbos.application_versions VALUES ('69699a15-8820-45b6-9e48-105a79e4aae4', '1', 1797818256995, 1797818256995, 'harvest-scheduler');

INSERT INTO dbos.dbos_migrations VALUES (142);

INSERT INTO dbos.operation_outputs VALUES ('8cab00f3-e493-4bd9-8397-7d488df6290b', 1, 'solve', 'null', NULL, NULL, 1797818276766, 1797818277497, 'portable_json', 'harvest-scheduler', 1797818277504);

INSERT INTO dbos.queues VALUES ('af80f661-5ffd-40cf-b77e-cdf111c12d99', 'solves', NULL, 1, NULL, NULL, true, false, 2, 1797818256793, 1797818256774, 'harvest-scheduler', NULL, NULL, NULL, NULL);

INSERT INTO dbos.workflow_input VALUES ('8cab00f3-e493-4bd9-8397-7d488df6290b', '{"namedArgs":{},"positionalArgs":["8cab00f3-e493-4bd9-8397-7d488df6290b"]}', 1797818276536);
INSERT INTO dbos.workflow_input VALUES ('047c9c5f-2100-442c-87c5-787493760d67', '{"namedArgs":{},"positionalArgs":["047c9c5f-2100-442c-87c5-787493760d67"]}', 1797818277930);
INSERT INTO dbos.workflow_input VALUES ('fb38b283-2656-49a8-839f-467ec32d4230', '{"namedArgs":{},"positionalArgs":["fb38b283-2656-49a8-839f-467ec32d4230"]}', 1797818278724);
INSERT INTO dbos.workflow_input VALUES ('53bc79a7-5e7d-4874-b0fb-9f4c4c76bf57', '{"namedArgs":{},"positionalArgs":["53bc79a7-5e7d-4874-b0fb-9f4c4c76bf57"]}', 1797818278784);
INSERT INTO dbos.workflow_input VALUES ('29e2cd31-96b2-4757-8e2f-a8963c6687a5', '{"namedArgs":{},"positionalArgs":["29e2cd31-96b2-4757-8e2f-a8963c6687a5"]}', 1797818278871);

INSERT INTO dbos.workflow_output VALUES ('8cab00f3-e493-4bd9-8397-7d488df6290b', 'null', NULL, 1797818277520);

INSERT INTO dbos.workflow_status VALUES ('8cab00f3-e493-4bd9-8397-7d488df6290b', 'SUCCESS', 'solve_schedule', NULL, NULL, NULL, NULL, NULL, NULL, '2558ea3f-4472-4c60-b2ae-983088e618b0', 1797818276532, 1797818277520, '1', NULL, NULL, NULL, 1, 'solves', NULL, NULL, NULL, 1797818276700, NULL, 600, NULL, NULL, NULL, NULL, 'portable_json', NULL, false, false, 1797818277520, 'null', NULL, NULL, false, 'harvest-scheduler', '3ac768e6-4288-42e3-8807-c25efec958b1', NULL, NULL, NULL, NULL, NULL);
INSERT INTO dbos.workflow_status VALUES ('047c9c5f-2100-442c-87c5-787493760d67', 'PENDING', 'solve_schedule', NULL, NULL, NULL, NULL, NULL, NULL, '2558ea3f-4472-4c60-b2ae-983088e618b0', 1797818277917, 1797818278036, '1', NULL, NULL, NULL, 1, 'solves', NULL, NULL, NULL, 1797818278036, NULL, 2, NULL, NULL, 'e82c5713-89f9-4861-8deb-ea9463eab2ce', NULL, 'portable_json', NULL, false, false, NULL, 'null', NULL, NULL, false, 'harvest-scheduler', '625afbc9-43ef-4b0c-939a-052602ef3479', NULL, NULL, NULL, NULL, NULL);
INSERT INTO dbos.workflow_status VALUES ('fb38b283-2656-49a8-839f-467ec32d4230', 'ENQUEUED', 'solve_schedule', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1797818278723, 1797818278724, '1', NULL, NULL, NULL, 0, 'solves', NULL, NULL, NULL, NULL, NULL, 3, NULL, NULL, NULL, NULL, 'portable_json', NULL, false, false, NULL, 'null', NULL, NULL, false, 'harvest-scheduler', '7cbc6332-b5cb-4f9f-8d43-6fce56ceade4', NULL, NULL, NULL, NULL, NULL);
INSERT INTO dbos.workflow_status VALUES ('53bc79a7-5e7d-4874-b0fb-9f4c4c76bf57', 'ENQUEUED', 'solve_schedule', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1797818278783, 1797818278783, '1', NULL, NULL, NULL, 0, 'solves', NULL, NULL, NULL, NULL, NULL, 3, NULL, NULL, NULL, NULL, 'portable_json', NULL, false, false, NULL, 'null', NULL, NULL, false, 'harvest-scheduler', '4cc58912-5761-4efb-8265-cc8ba61647e5', NULL, NULL, NULL, NULL, NULL);
INSERT INTO dbos.workflow_status VALUES ('29e2cd31-96b2-4757-8e2f-a8963c6687a5', 'ENQUEUED', 'solve_schedule', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1797818278868, 1797818278868, '1', NULL, NULL, NULL, 0, 'solves', NULL, NULL, NULL, NULL, NULL, 4, NULL, NULL, NULL, NULL, 'portable_json', NULL, false, false, NULL, 'null', NULL, NULL, false, 'harvest-scheduler', '22f159a1-fb06-43bf-93b4-da550ccab280', NULL, NULL, NULL, NULL, NULL);

INSERT INTO public.alembic_version VALUES ('0002');

INSERT INTO public.api_keys VALUES ('73279f3bd8bf', 1, '9394b595064ee086c31eb964489adcef17201f51f346df176527f00b05b362e7', '2026-12-21 01:57:26.750508+00', NULL);

INSERT INTO public.cooperatives VALUES (1, 'north', '2026-12-21 01:57:26.702955+00');

INSERT INTO public.schedule_requests VALUES ('2d8f1da7-0ba9-4a58-9b02-048bfc98ede3', '{"name":"A harvest","depot":{"lat":52.01,"lon":11.01},"fields":[{"id":"0","boundary":{"type":"Polygon","coordinates":[[[11.0,52.0],[11.004,52.0],[11.004,52.003],[11.001,52.002],[11.0,52.0]]]},"speed_factor":1.0},{"id":"1","location":{"lat":52.01,"lon":11.01},"area_ha":9.0,"crop":"wheat","ready_at":"2027-07-20","due_at":"2027-07-21T12:00","priority":3,"max_harvesters":2,"share_done":0.25},{"id":"2","location":{"lat":52.02,"lon":11.02},"harvest_time_s":900.0,"max_header_width_m":6.0,"allowed_harvesters":["b"],"due_at":"2027-07-19"},{"id":"3","location":{"lat":52.03,"lon":11.03},"harvest_time_s":{"a":700.0},"area_ha":1.0,"metadata":{"owner":["x"]}},{"id":"4","location":{"lat":52.04,"lon":11.0},"area_ha":2.0}],"harvesters":[{"id":"a","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":5.0,"turn_time_s":20.0,"setup_time_s":300.0,"field_efficiency":0.8,"crops":["Wheat"],"start_field":"4","available_until":"2027-07-30"},{"id":"b","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":5.0,"start":{"lat":52.1,"lon":11.1},"end":null,"available_from":"2027-07-19T11:00"}],"calendar":{"start_at":"2027-07-19T08:00","timezone":"Europe/Berlin","working_hours":[{"from":"10:00","to":"20:00"}],"pauses":[{"from":"2027-07-20T15:00","to":"2027-07-21T13:00"}]},"travel":{"detour_factor":1.2},"options":{"objective":"makespan","use_all_harvesters":false,"max_evaluations":300,"target_gap":0.0,"seed":1,"max_harvesters_per_field":1,"min_split_ha":0.5}}', NULL);
INSERT INTO public.schedule_requests VALUES ('0398f88f-8585-4a2b-a268-31bb67d8ee08', '{"name":"东大田''s plan","depot":{"x":0.0,"y":0.0},"fields":[{"id":"1","location":{"x":75.0,"y":31.0},"length_m":55.0,"width_m":10.0}],"harvesters":[{"id":"a","travel_speed_kmh":25.0,"harvest_speed_kmh":15.0,"header_width_m":1.5}],"options":{"max_evaluations":100}}', NULL);
INSERT INTO public.schedule_requests VALUES ('fa47a2a8-ae5b-4add-afd5-40952863990f', '{"name":"A harvest","depot":{"lat":52.01,"lon":11.01},"fields":[{"id":"0","boundary":{"type":"Polygon","coordinates":[[[11.0,52.0],[11.004,52.0],[11.004,52.003],[11.001,52.002],[11.0,52.0]]]},"speed_factor":1.0},{"id":"1","location":{"lat":52.01,"lon":11.01},"area_ha":9.0,"crop":"wheat","ready_at":"2027-07-20","due_at":"2027-07-21T12:00","priority":3,"max_harvesters":2,"share_done":0.25}],"harvesters":[{"id":"a","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":5.0,"turn_time_s":20.0,"setup_time_s":300.0,"field_efficiency":0.8,"crops":["Wheat"],"start":{"lat":52.01,"lon":11.01},"available_from":"2027-07-19T12:00:00+02:00","available_until":"2027-07-30"},{"id":"b","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":5.0,"start":{"lat":52.02,"lon":11.02},"end":null,"available_from":"2027-07-20T00:00:00+02:00"}],"calendar":{"start_at":"2027-07-19T08:00","timezone":"Europe/Berlin","working_hours":[{"from":"10:00","to":"20:00"}],"pauses":[{"from":"2027-07-20T15:00","to":"2027-07-21T13:00"}]},"travel":{"detour_factor":1.2},"options":{"objective":"makespan","use_all_harvesters":false,"max_evaluations":300,"target_gap":0.0,"seed":1,"max_harvesters_per_field":1,"min_split_ha":0.5}}', '{"now_s":14400.0,"previous":{"routes":{"a":[["1",0.3026188166828121]],"b":[["0",1.0],["1",0.44738118331718796]]},"move_penalty_s":60.0,"keep":false},"gone_fields":["2","3","4"],"min_split_ha":0.5}');
INSERT INTO public.schedule_requests VALUES ('5041c8c1-1d62-4b76-90b3-2fa0a7f42a34', '{"name":"A harvest","depot":{"lat":52.01,"lon":11.01},"fields":[{"id":"0","boundary":{"type":"Polygon","coordinates":[[[11.0,52.0],[11.004,52.0],[11.004,52.003],[11.001,52.002],[11.0,52.0]]]},"speed_factor":1.0},{"id":"1","location":{"lat":52.01,"lon":11.01},"area_ha":9.0,"crop":"wheat","ready_at":"2027-07-20","due_at":"2027-07-21T12:00","priority":3,"max_harvesters":2,"share_done":0.25},{"id":"2","location":{"lat":52.02,"lon":11.02},"harvest_time_s":900.0,"max_header_width_m":6.0,"allowed_harvesters":["b"],"due_at":"2027-07-19"},{"id":"3","location":{"lat":52.03,"lon":11.03},"harvest_time_s":{"a":700.0},"area_ha":1.0,"metadata":{"owner":["x"]}},{"id":"4","location":{"lat":52.04,"lon":11.0},"area_ha":2.0}],"harvesters":[{"id":"a","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":5.0,"turn_time_s":20.0,"setup_time_s":300.0,"field_efficiency":0.8,"crops":["Wheat"],"start_field":"4","available_until":"2027-07-30"},{"id":"b","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":5.0,"start":{"lat":52.1,"lon":11.1},"end":null,"available_from":"2027-07-19T11:00"}],"calendar":{"start_at":"2027-07-19T08:00","timezone":"Europe/Berlin","working_hours":[{"from":"10:00","to":"20:00"}],"pauses":[{"from":"2027-07-20T15:00","to":"2027-07-21T13:00"}]},"travel":{"mode":"roads"},"options":{"objective":"makespan","use_all_harvesters":false,"max_evaluations":300,"target_gap":0.0,"seed":1,"max_harvesters_per_field":1,"min_split_ha":0.5}}', NULL);
INSERT INTO public.schedule_requests VALUES ('8cab00f3-e493-4bd9-8397-7d488df6290b', '{"depot":{"x":0.0,"y":0.0},"fields":[{"id":"0","location":{"x":2084.6024216233964,"y":1582.6477138596838},"area_ha":0.835910610281003},{"id":"1","location":{"x":-27.389477448354228,"y":-303.05361126757134},"area_ha":1.1376725643485543},{"id":"2","location":{"x":1732.3401068130788,"y":-2436.8424793545905},"area_ha":2.1289824318069073},{"id":"3","location":{"x":2014.5906235192178,"y":-403.39759256968},"area_ha":0.5708686913050158},{"id":"4","location":{"x":-2987.3636798933358,"y":-327.6768356711914},"area_ha":2.405700206144855},{"id":"5","location":{"x":-1627.4266723772841,"y":2671.624173323534},"area_ha":2.3038500808519564},{"id":"6","location":{"x":-2816.460101798679,"y":-2847.324834039235},"area_ha":2.753568644028709},{"id":"7","location":{"x":2634.894976671063,"y":-712.7745738707254},"area_ha":1.8535311819837414},{"id":"8","location":{"x":-467.3005465036963,"y":-2825.7552745507924},"area_ha":1.0414984928265334},{"id":"9","location":{"x":-372.6744380965674,"y":-25.12655170889593},"area_ha":1.0542291656825875},{"id":"10","location":{"x":-1614.8007507540942,"y":-1687.3137759738684},"area_ha":1.0827111256439315},{"id":"11","location":{"x":-1261.3103124570866,"y":-2871.061768404547},"area_ha":1.649008664344334},{"id":"12","location":{"x":338.72593591460054,"y":853.7661775946735},"area_ha":2.593944939156432},{"id":"13","location":{"x":2955.2604730563908,"y":2159.679172771739},"area_ha":0.9647656647367943},{"id":"14","location":{"x":-1003.8288878392254,"y":1328.9064454996105},"area_ha":0.802224899514516},{"id":"15","location":{"x":2618.643520796758,"y":-467.35800023150887},"area_ha":2.277979424238199},{"id":"16","location":{"x":1021.8333984844262,"y":-1179.7889344024943},"area_ha":2.5750892331858175},{"id":"17","location":{"x":2294.8740049911466,"y":2077.1845105698767},"area_ha":1.9689515153588986},{"id":"18","location":{"x":534.0135478953102,"y":-2792.8450190919507},"area_ha":1.763209551449001},{"id":"19","location":{"x":1784.4254853258171,"y":-514.1160041953544},"area_ha":1.1068499338576692},{"id":"20","location":{"x":292.7925683289177,"y":1218.244572393789},"area_ha":0.9325185039476274},{"id":"21","location":{"x":-751.7818769901583,"y":-366.2302197326212},"area_ha":2.186214576255818},{"id":"22","location":{"x":1670.6556900008745,"y":125.63050567887103},"area_ha":1.7710662206249546},{"id":"23","location":{"x":-61.83887722645068,"y":-2822.550216198558},"area_ha":1.4831377374105652},{"id":"24","location":{"x":1220.2925316230157,"y":2899.1263038580437},"area_ha":0.6087182258913186},{"id":"25","location":{"x":-638.4018817325159,"y":-1977.9048188659121},"area_ha":1.982959325950144},{"id":"26","location":{"x":2892.4598252312053,"y":1623.1388389848034},"area_ha":1.7555963960837078},{"id":"27","location":{"x":2161.7386735232976,"y":-1606.9432316219124},"area_ha":1.849043621124447},{"id":"28","location":{"x":2714.8043296096166,"y":466.7688468072183},"area_ha":1.7844291579690925},{"id":"29","location":{"x":-1384.3231353514727,"y":287.97785679749313},"area_ha":1.6478293297766708},{"id":"30","location":{"x":-2965.7452232976425,"y":1701.9313956923388},"area_ha":2.8927907036505673},{"id":"31","location":{"x":2317.0774849560494,"y":1443.0204709991776},"area_ha":2.551214779813705},{"id":"32","location":{"x":112.06970113801208,"y":368.14718867027386},"area_ha":2.522849752181199},{"id":"33","location":{"x":-2663.2602148755577,"y":2220.0609310598393},"area_ha":1.5652266992203754},{"id":"34","location":{"x":-1800.9634789371416,"y":28.322804573179837},"area_ha":1.9249983346909505},{"id":"35","location":{"x":-859.2602127302657,"y":-923.5324858910708},"area_ha":1.7123127805693354},{"id":"36","location":{"x":740.9367167850305,"y":674.7147886963539},"area_ha":1.8461969893446106},{"id":"37","location":{"x":-2832.150095496946,"y":-1622.3698123378565},"area_ha":1.645367000249311},{"id":"38","location":{"x":506.76522467064797,"y":2166.053165119949},"area_ha":0.9430281473464568},{"id":"39","location":{"x":1782.5853758129779,"y":1898.624223364145},"area_ha":2.496097351443565},{"id":"40","location":{"x":2050.4689936445766,"y":1038.6811526322422},"area_ha":1.138235100218265},{"id":"41","location":{"x":-2899.8562193066423,"y":-2912.640150451126},"area_ha":0.7080853445097447},{"id":"42","location":{"x":-1502.6446460794632,"y":-2343.068236233844},"area_ha":2.3889669381304954},{"id":"43","location":{"x":-933.4628154210304,"y":-2582.907728814916},"area_ha":2.062005210381191},{"id":"44","location":{"x":164.28239428807683,"y":-1991.1303226654304},"area_ha":0.8990638117346188},{"id":"45","location":{"x":1269.539563111637,"y":-271.79021972601686},"area_ha":1.1822860920467002},{"id":"46","location":{"x":-157.37391497832687,"y":-2858.1925342080776},"area_ha":1.3050044159683147},{"id":"47","location":{"x":-474.48792474554466,"y":-1871.7641714921224},"area_ha":1.4663927619036747},{"id":"48","location":{"x":2398.911002136121,"y":60.69588557205816},"area_ha":0.7719042311135333},{"id":"49","location":{"x":633.891840204099,"y":1902.2380102673214},"area_ha":1.0227274813794254}],"harvesters":[{"id":"3 m","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":3.0},{"id":"4.5 m","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":4.5},{"id":"6 m","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":6.0},{"id":"7.5 m","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":7.5}],"options":{"time_limit_s":600.0}}', NULL);
INSERT INTO public.schedule_requests VALUES ('047c9c5f-2100-442c-87c5-787493760d67', '{"depot":{"x":0.0,"y":0.0},"fields":[{"id":"0","location":{"x":2084.6024216233964,"y":1582.6477138596838},"area_ha":0.835910610281003},{"id":"1","location":{"x":-27.389477448354228,"y":-303.05361126757134},"area_ha":1.1376725643485543},{"id":"2","location":{"x":1732.3401068130788,"y":-2436.8424793545905},"area_ha":2.1289824318069073},{"id":"3","location":{"x":2014.5906235192178,"y":-403.39759256968},"area_ha":0.5708686913050158},{"id":"4","location":{"x":-2987.3636798933358,"y":-327.6768356711914},"area_ha":2.405700206144855},{"id":"5","location":{"x":-1627.4266723772841,"y":2671.624173323534},"area_ha":2.3038500808519564},{"id":"6","location":{"x":-2816.460101798679,"y":-2847.324834039235},"area_ha":2.753568644028709},{"id":"7","location":{"x":2634.894976671063,"y":-712.7745738707254},"area_ha":1.8535311819837414},{"id":"8","location":{"x":-467.3005465036963,"y":-2825.7552745507924},"area_ha":1.0414984928265334},{"id":"9","location":{"x":-372.6744380965674,"y":-25.12655170889593},"area_ha":1.0542291656825875},{"id":"10","location":{"x":-1614.8007507540942,"y":-1687.3137759738684},"area_ha":1.0827111256439315},{"id":"11","location":{"x":-1261.3103124570866,"y":-2871.061768404547},"area_ha":1.649008664344334},{"id":"12","location":{"x":338.72593591460054,"y":853.7661775946735},"area_ha":2.593944939156432},{"id":"13","location":{"x":2955.2604730563908,"y":2159.679172771739},"area_ha":0.9647656647367943},{"id":"14","location":{"x":-1003.8288878392254,"y":1328.9064454996105},"area_ha":0.802224899514516},{"id":"15","location":{"x":2618.643520796758,"y":-467.35800023150887},"area_ha":2.277979424238199},{"id":"16","location":{"x":1021.8333984844262,"y":-1179.7889344024943},"area_ha":2.5750892331858175},{"id":"17","location":{"x":2294.8740049911466,"y":2077.1845105698767},"area_ha":1.9689515153588986},{"id":"18","location":{"x":534.0135478953102,"y":-2792.8450190919507},"area_ha":1.763209551449001},{"id":"19","location":{"x":1784.4254853258171,"y":-514.1160041953544},"area_ha":1.1068499338576692},{"id":"20","location":{"x":292.7925683289177,"y":1218.244572393789},"area_ha":0.9325185039476274},{"id":"21","location":{"x":-751.7818769901583,"y":-366.2302197326212},"area_ha":2.186214576255818},{"id":"22","location":{"x":1670.6556900008745,"y":125.63050567887103},"area_ha":1.7710662206249546},{"id":"23","location":{"x":-61.83887722645068,"y":-2822.550216198558},"area_ha":1.4831377374105652},{"id":"24","location":{"x":1220.2925316230157,"y":2899.1263038580437},"area_ha":0.6087182258913186},{"id":"25","location":{"x":-638.4018817325159,"y":-1977.9048188659121},"area_ha":1.982959325950144},{"id":"26","location":{"x":2892.4598252312053,"y":1623.1388389848034},"area_ha":1.7555963960837078},{"id":"27","location":{"x":2161.7386735232976,"y":-1606.9432316219124},"area_ha":1.849043621124447},{"id":"28","location":{"x":2714.8043296096166,"y":466.7688468072183},"area_ha":1.7844291579690925},{"id":"29","location":{"x":-1384.3231353514727,"y":287.97785679749313},"area_ha":1.6478293297766708},{"id":"30","location":{"x":-2965.7452232976425,"y":1701.9313956923388},"area_ha":2.8927907036505673},{"id":"31","location":{"x":2317.0774849560494,"y":1443.0204709991776},"area_ha":2.551214779813705},{"id":"32","location":{"x":112.06970113801208,"y":368.14718867027386},"area_ha":2.522849752181199},{"id":"33","location":{"x":-2663.2602148755577,"y":2220.0609310598393},"area_ha":1.5652266992203754},{"id":"34","location":{"x":-1800.9634789371416,"y":28.322804573179837},"area_ha":1.9249983346909505},{"id":"35","location":{"x":-859.2602127302657,"y":-923.5324858910708},"area_ha":1.7123127805693354},{"id":"36","location":{"x":740.9367167850305,"y":674.7147886963539},"area_ha":1.8461969893446106},{"id":"37","location":{"x":-2832.150095496946,"y":-1622.3698123378565},"area_ha":1.645367000249311},{"id":"38","location":{"x":506.76522467064797,"y":2166.053165119949},"area_ha":0.9430281473464568},{"id":"39","location":{"x":1782.5853758129779,"y":1898.624223364145},"area_ha":2.496097351443565},{"id":"40","location":{"x":2050.4689936445766,"y":1038.6811526322422},"area_ha":1.138235100218265},{"id":"41","location":{"x":-2899.8562193066423,"y":-2912.640150451126},"area_ha":0.7080853445097447},{"id":"42","location":{"x":-1502.6446460794632,"y":-2343.068236233844},"area_ha":2.3889669381304954},{"id":"43","location":{"x":-933.4628154210304,"y":-2582.907728814916},"area_ha":2.062005210381191},{"id":"44","location":{"x":164.28239428807683,"y":-1991.1303226654304},"area_ha":0.8990638117346188},{"id":"45","location":{"x":1269.539563111637,"y":-271.79021972601686},"area_ha":1.1822860920467002},{"id":"46","location":{"x":-157.37391497832687,"y":-2858.1925342080776},"area_ha":1.3050044159683147},{"id":"47","location":{"x":-474.48792474554466,"y":-1871.7641714921224},"area_ha":1.4663927619036747},{"id":"48","location":{"x":2398.911002136121,"y":60.69588557205816},"area_ha":0.7719042311135333},{"id":"49","location":{"x":633.891840204099,"y":1902.2380102673214},"area_ha":1.0227274813794254}],"harvesters":[{"id":"3 m","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":3.0},{"id":"4.5 m","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":4.5},{"id":"6 m","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":6.0},{"id":"7.5 m","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":7.5}],"options":{"time_limit_s":2.0}}', NULL);
INSERT INTO public.schedule_requests VALUES ('fb38b283-2656-49a8-839f-467ec32d4230', '{"depot":{"x":0.0,"y":0.0},"fields":[{"id":"1","location":{"x":75.0,"y":31.0},"length_m":55.0,"width_m":10.0}],"harvesters":[{"id":"a","travel_speed_kmh":25.0,"harvest_speed_kmh":15.0,"header_width_m":1.5}],"options":{"max_evaluations":100}}', NULL);
INSERT INTO public.schedule_requests VALUES ('53bc79a7-5e7d-4874-b0fb-9f4c4c76bf57', '{"name":"A harvest","depot":{"lat":52.01,"lon":11.01},"fields":[{"id":"0","boundary":{"type":"Polygon","coordinates":[[[11.0,52.0],[11.004,52.0],[11.004,52.003],[11.001,52.002],[11.0,52.0]]]},"speed_factor":1.0},{"id":"1","location":{"lat":52.01,"lon":11.01},"area_ha":9.0,"crop":"wheat","ready_at":"2027-07-20","due_at":"2027-07-21T12:00","priority":3,"max_harvesters":2,"share_done":0.25},{"id":"2","location":{"lat":52.02,"lon":11.02},"harvest_time_s":900.0,"max_header_width_m":6.0,"allowed_harvesters":["b"],"due_at":"2027-07-19"},{"id":"3","location":{"lat":52.03,"lon":11.03},"harvest_time_s":{"a":700.0},"area_ha":1.0,"metadata":{"owner":["x"]}},{"id":"4","location":{"lat":52.04,"lon":11.0},"area_ha":2.0}],"harvesters":[{"id":"a","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":5.0,"turn_time_s":20.0,"setup_time_s":300.0,"field_efficiency":0.8,"crops":["Wheat"],"start_field":"4","available_until":"2027-07-30"},{"id":"b","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":5.0,"start":{"lat":52.1,"lon":11.1},"end":null,"available_from":"2027-07-19T11:00"}],"calendar":{"start_at":"2027-07-19T08:00","timezone":"Europe/Berlin","working_hours":[{"from":"10:00","to":"20:00"}],"pauses":[{"from":"2027-07-20T15:00","to":"2027-07-21T13:00"}]},"travel":{"detour_factor":1.2},"options":{"objective":"makespan","use_all_harvesters":false,"max_evaluations":300,"target_gap":0.0,"seed":1,"max_harvesters_per_field":1,"min_split_ha":0.5}}', NULL);
INSERT INTO public.schedule_requests VALUES ('29e2cd31-96b2-4757-8e2f-a8963c6687a5', '{"name":"A harvest","depot":{"lat":52.01,"lon":11.01},"fields":[{"id":"0","boundary":{"type":"Polygon","coordinates":[[[11.0,52.0],[11.004,52.0],[11.004,52.003],[11.001,52.002],[11.0,52.0]]]},"speed_factor":1.0},{"id":"1","location":{"lat":52.01,"lon":11.01},"area_ha":9.0,"crop":"wheat","ready_at":"2027-07-20","due_at":"2027-07-21T12:00","priority":3,"max_harvesters":2,"share_done":0.25}],"harvesters":[{"id":"a","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":5.0,"turn_time_s":20.0,"setup_time_s":300.0,"field_efficiency":0.8,"crops":["Wheat"],"start":{"lat":52.01,"lon":11.01},"available_from":"2027-07-19T12:00:00+02:00","available_until":"2027-07-30"},{"id":"b","travel_speed_kmh":20.0,"harvest_speed_kmh":6.0,"header_width_m":5.0,"start":{"lat":52.02,"lon":11.02},"end":null,"available_from":"2027-07-20T00:00:00+02:00"}],"calendar":{"start_at":"2027-07-19T08:00","timezone":"Europe/Berlin","working_hours":[{"from":"10:00","to":"20:00"}],"pauses":[{"from":"2027-07-20T15:00","to":"2027-07-21T13:00"}]},"travel":{"detour_factor":1.2},"options":{"objective":"makespan","use_all_harvesters":false,"max_evaluations":300,"target_gap":0.0,"seed":1,"max_harvesters_per_field":1,"min_split_ha":0.5}}', '{"now_s":14400.0,"previous":{"routes":{"a":[["1",0.3026188166828121]],"b":[["0",1.0],["1",0.44738118331718796]]},"move_penalty_s":60.0,"keep":false},"gone_fields":["2","3","4"],"min_split_ha":0.5}');

INSERT INTO public.schedule_results VALUES ('2d8f1da7-0ba9-4a58-9b02-048bfc98ede3', '{"objective":"makespan","makespan_s":98431.71677982563,"finish_at":"2027-07-20T11:20:31.717+02:00","total_time_s":27230.97993495568,"distance_m":22727.540853123515,"spread_s":5.238689482212067e-10,"lower_bound_s":98431.71677982563,"gap":0.0,"unassigned":[],"warnings":[],"solver":{"algorithm":"mwoa","seed":1,"evaluations":300,"runtime_s":0.2492682109998441,"stopped_by":"max_evaluations","history":[[0.16140316199971494,101700.0],[0.2367409849998694,98431.71677982563]]}}', '{"objective":"makespan","makespan_s":98431.71677982563,"finish_at":"2027-07-20T11:20:31.717+02:00","total_time_s":27230.97993495568,"distance_m":22727.540853123515,"spread_s":5.238689482212067e-10,"lower_bound_s":98431.71677982563,"gap":0.0,"unassigned":[],"warnings":[],"solver":{"algorithm":"mwoa","seed":1,"evaluations":300,"runtime_s":0.2492682109998441,"stopped_by":"max_evaluations","history":[[0.16140316199971494,101700.0],[0.2367409849998694,98431.71677982563]]},"routes":[{"harvester":"a","completion_s":98431.7167798251,"completion_at":"2027-07-20T11:20:31.717+02:00","travel_s":1070.2760010873667,"harvest_s":9531.716779825112,"wait_s":87829.72399891262,"distance_m":5945.977783818704,"area_ha":5.723569350145309,"stops":[{"field":"4","arrival_s":7200.0,"start_s":7200.0,"end_s":10900.0,"arrival_at":"2027-07-19T10:00:00+02:00","start_at":"2027-07-19T10:00:00+02:00","end_at":"2027-07-19T11:01:40+02:00","share":1.0,"late_s":0.0},{"field":"3","arrival_s":11405.478757050314,"start_s":11405.478757050314,"end_s":12405.478757050314,"arrival_at":"2027-07-19T11:10:05.479+02:00","start_at":"2027-07-19T11:10:05.479+02:00","end_at":"2027-07-19T11:26:45.479+02:00","share":1.0,"late_s":0.0},{"field":"1","arrival_s":12970.276001087368,"start_s":93600.0,"end_s":98431.7167798251,"arrival_at":"2027-07-19T11:36:10.276+02:00","start_at":"2027-07-20T10:00:00+02:00","end_at":"2027-07-20T11:20:31.717+02:00","share":0.3026188166828121,"late_s":0.0}]},{"harvester":"b","completion_s":98431.71677982563,"completion_at":"2027-07-20T11:20:31.717+02:00","travel_s":3020.6813524748663,"harvest_s":13608.305801568338,"wait_s":81802.72962578242,"distance_m":16781.56306930481,"area_ha":10.521637253171244,"stops":[{"field":"2","arrival_s":13058.644326338439,"start_s":13058.644326338439,"end_s":13958.644326338439,"arrival_at":"2027-07-19T11:37:38.644+02:00","start_at":"2027-07-19T11:37:38.644+02:00","end_at":"2027-07-19T11:52:38.644+02:00","share":1.0,"late_s":0.0},{"field":"0","arrival_s":14480.742901072728,"start_s":14480.742901072728,"end_s":22357.331922815436,"arrival_at":"2027-07-19T12:01:20.743+02:00","start_at":"2027-07-19T12:01:20.743+02:00","end_at":"2027-07-19T14:12:37.332+02:00","share":1.0,"late_s":0.0},{"field":"1","arrival_s":22597.270374217573,"start_s":93600.0,"end_s":98431.71677982563,"arrival_at":"2027-07-19T14:16:37.270+02:00","start_at":"2027-07-20T10:00:00+02:00","end_at":"2027-07-20T11:20:31.717+02:00","share":0.44738118331718796,"late_s":0.0}]}]}');
INSERT INTO public.schedule_results VALUES ('0398f88f-8585-4a2b-a268-31bb67d8ee08', '{"objective":"makespan","makespan_s":112.17240218719505,"total_time_s":112.17240218719505,"distance_m":162.30834852218786,"spread_s":0.0,"lower_bound_s":112.17240218719505,"gap":0.0,"unassigned":[],"warnings":[],"solver":{"algorithm":"mwoa","seed":0,"evaluations":1,"runtime_s":0.01689106100002391,"stopped_by":"optimal","history":[[0.016320992999908412,112.17240218719505]]}}', '{"objective":"makespan","makespan_s":112.17240218719505,"total_time_s":112.17240218719505,"distance_m":162.30834852218786,"spread_s":0.0,"lower_bound_s":112.17240218719505,"gap":0.0,"unassigned":[],"warnings":[],"solver":{"algorithm":"mwoa","seed":0,"evaluations":1,"runtime_s":0.01689106100002391,"stopped_by":"optimal","history":[[0.016320992999908412,112.17240218719505]]},"routes":[{"harvester":"a","completion_s":112.17240218719505,"travel_s":23.37240218719505,"harvest_s":88.8,"wait_s":0.0,"distance_m":162.30834852218786,"area_ha":0.055,"stops":[{"field":"1","arrival_s":11.686201093597525,"start_s":11.686201093597525,"end_s":100.48620109359751,"share":1.0,"late_s":0.0}]}]}');
INSERT INTO public.schedule_results VALUES ('fa47a2a8-ae5b-4add-afd5-40952863990f', '{"objective":"makespan","makespan_s":98595.79230912692,"finish_at":"2027-07-20T11:23:15.792+02:00","total_time_s":21988.952007237487,"distance_m":4234.911291870646,"spread_s":2.764863893389702e-10,"lower_bound_s":98595.79230912692,"gap":0.0,"unassigned":[],"warnings":[],"solver":{"algorithm":"mwoa","seed":1,"evaluations":300,"runtime_s":0.1820958610001071,"stopped_by":"max_evaluations","history":[[0.08945949200005998,107070.34282770476],[0.14048152300006223,98595.79230912692]]},"changes":[{"field":"0","from":"b","to":"a"}]}', '{"objective":"makespan","makespan_s":98595.79230912692,"finish_at":"2027-07-20T11:23:15.792+02:00","total_time_s":21988.952007237487,"distance_m":4234.911291870646,"spread_s":2.764863893389702e-10,"lower_bound_s":98595.79230912692,"gap":0.0,"unassigned":[],"warnings":[],"solver":{"algorithm":"mwoa","seed":1,"evaluations":300,"runtime_s":0.1820958610001071,"stopped_by":"max_evaluations","history":[[0.08945949200005998,107070.34282770476],[0.14048152300006223,98595.79230912692]]},"routes":[{"harvester":"a","completion_s":98595.79230912664,"completion_at":"2027-07-20T11:23:15.792+02:00","travel_s":479.87690280427546,"harvest_s":16513.282795306288,"wait_s":81602.63261101607,"distance_m":2665.982793357086,"area_ha":9.317385620487821,"stops":[{"field":"0","arrival_s":14639.938451402137,"start_s":14639.938451402137,"end_s":26157.428937581786,"arrival_at":"2027-07-19T12:03:59.938+02:00","start_at":"2027-07-19T12:03:59.938+02:00","end_at":"2027-07-19T15:15:57.429+02:00","share":1.0,"late_s":0.0},{"field":"1","arrival_s":26397.367388983923,"start_s":93600.0,"end_s":98595.79230912664,"arrival_at":"2027-07-19T15:19:57.367+02:00","start_at":"2027-07-20T10:00:00+02:00","end_at":"2027-07-20T11:23:15.792+02:00","share":0.31357544635236306,"late_s":0.0}]},{"harvester":"b","completion_s":98595.79230912692,"completion_at":"2027-07-20T11:23:15.792+02:00","travel_s":282.40712973244086,"harvest_s":4713.38517939448,"wait_s":93600.0,"distance_m":1568.9284985135603,"area_ha":3.927820982828732,"stops":[{"field":"1","arrival_s":93882.40712973244,"start_s":93882.40712973244,"end_s":98595.79230912692,"arrival_at":"2027-07-20T10:04:42.407+02:00","start_at":"2027-07-20T10:04:42.407+02:00","end_at":"2027-07-20T11:23:15.792+02:00","share":0.4364245536476369,"late_s":0.0}]}],"changes":[{"field":"0","from":"b","to":"a"}]}');
INSERT INTO public.schedule_results VALUES ('8cab00f3-e493-4bd9-8397-7d488df6290b', '{"objective":"makespan","makespan_s":28341.54249188809,"total_time_s":106921.19125921314,"distance_m":67356.07393284673,"spread_s":3037.022954041924,"lower_bound_s":25163.95546691891,"gap":0.11211764588602313,"unassigned":[],"warnings":[],"solver":{"algorithm":"mwoa","seed":0,"evaluations":1,"runtime_s":0.5305220580000878,"stopped_by":"cancelled","history":[[0.03209129400011079,28341.54249188809]]}}', '{"objective":"makespan","makespan_s":28341.54249188809,"total_time_s":106921.19125921314,"distance_m":67356.07393284673,"spread_s":3037.022954041924,"lower_bound_s":25163.95546691891,"gap":0.11211764588602313,"unassigned":[],"warnings":[],"solver":{"algorithm":"mwoa","seed":0,"evaluations":1,"runtime_s":0.5305220580000878,"stopped_by":"cancelled","history":[[0.03209129400011079,28341.54249188809]]},"routes":[{"harvester":"3 m","completion_s":28341.54249188809,"travel_s":2877.6870177430146,"harvest_s":25463.855474145075,"wait_s":0.0,"distance_m":15987.150098572307,"area_ha":12.731927737072533,"stops":[{"field":"1","arrival_s":54.77198428742206,"start_s":54.77198428742206,"end_s":2330.117112984531,"share":1.0,"late_s":0.0},{"field":"45","arrival_s":2563.6321567892346,"start_s":2563.6321567892346,"end_s":4928.204340882636,"share":1.0,"late_s":0.0},{"field":"3","arrival_s":5064.389726646752,"start_s":5064.389726646752,"end_s":6206.127109256784,"share":1.0,"late_s":0.0},{"field":"19","arrival_s":6252.101011238288,"start_s":6252.101011238288,"end_s":8465.800878953627,"share":1.0,"late_s":0.0},{"field":"48","arrival_s":8617.257927489503,"start_s":8617.257927489503,"end_s":10161.06638971657,"share":1.0,"late_s":0.0},{"field":"28","arrival_s":10253.671770508994,"start_s":10253.671770508994,"end_s":13822.53008644718,"share":1.0,"late_s":0.0},{"field":"40","arrival_s":13980.317836361342,"start_s":13980.317836361342,"end_s":16256.788036797872,"share":1.0,"late_s":0.0},{"field":"13","arrival_s":16516.09327683147,"start_s":16516.09327683147,"end_s":18445.62460630506,"share":1.0,"late_s":0.0},{"field":"22","arrival_s":18878.657001272855,"start_s":18878.657001272855,"end_s":22420.789442522764,"share":1.0,"late_s":0.0},{"field":"5","arrival_s":23170.75315177863,"start_s":23170.75315177863,"end_s":27778.453313482543,"share":1.0,"late_s":0.0}]},{"harvester":"4.5 m","completion_s":25921.97656446185,"travel_s":2181.246126260782,"harvest_s":23740.73043820107,"wait_s":0.0,"distance_m":12118.034034782122,"area_ha":17.805547828650802,"stops":[{"field":"9","arrival_s":67.23369397354615,"start_s":67.23369397354615,"end_s":1472.8725815503299,"share":1.0,"late_s":0.0},{"field":"35","arrival_s":1656.7810522966438,"start_s":1656.7810522966438,"end_s":3939.864759722425,"share":1.0,"late_s":0.0},{"field":"10","arrival_s":4133.24570238008,"start_s":4133.24570238008,"end_s":5576.860536571989,"share":1.0,"late_s":0.0},{"field":"42","arrival_s":5696.610317734708,"start_s":5696.610317734708,"end_s":8881.899568575369,"share":1.0,"late_s":0.0},{"field":"11","arrival_s":8986.39564291029,"start_s":8986.39564291029,"end_s":11185.073862036068,"share":1.0,"late_s":0.0},{"field":"43","arrival_s":11263.640662351252,"start_s":11263.640662351252,"end_s":14012.980942859507,"share":1.0,"late_s":0.0},{"field":"25","arrival_s":14134.1424012966,"start_s":14134.1424012966,"end_s":16778.088169230126,"share":1.0,"late_s":0.0},{"field":"47","arrival_s":16813.23826685687,"start_s":16813.23826685687,"end_s":18768.42861606177,"share":1.0,"late_s":0.0},{"field":"2","arrival_s":19178.473335499082,"start_s":19178.473335499082,"end_s":22017.11657790829,"share":1.0,"late_s":0.0},{"field":"15","arrival_s":22405.86669367255,"start_s":22405.86669367255,"end_s":25443.172592656814,"share":1.0,"late_s":0.0}]},{"harvester":"6 m","completion_s":25304.519537846165,"travel_s":2859.313246883323,"harvest_s":22445.206290962844,"wait_s":0.0,"distance_m":15885.073593796234,"area_ha":22.44520629096284,"stops":[{"field":"32","arrival_s":69.2688951999616,"start_s":69.2688951999616,"end_s":2592.1186473811613,"share":1.0,"late_s":0.0},{"field":"12","arrival_s":2688.582333697892,"start_s":2688.582333697892,"end_s":5282.527272854324,"share":1.0,"late_s":0.0},{"field":"20","arrival_s":5348.652319053722,"start_s":5348.652319053722,"end_s":6281.170823001349,"share":1.0,"late_s":0.0},{"field":"49","arrival_s":6418.7496798690445,"start_s":6418.7496798690445,"end_s":7441.47716124847,"share":1.0,"late_s":0.0},{"field":"38","arrival_s":7494.189697126985,"start_s":7494.189697126985,"end_s":8437.217844473442,"share":1.0,"late_s":0.0},{"field":"24","arrival_s":8621.356827858262,"start_s":8621.356827858262,"end_s":9230.07505374958,"share":1.0,"late_s":0.0},{"field":"39","arrival_s":9436.658102533054,"start_s":9436.658102533054,"end_s":11932.75545397662,"share":1.0,"late_s":0.0},{"field":"0","arrival_s":12011.43325641673,"start_s":12011.43325641673,"end_s":12847.343866697734,"share":1.0,"late_s":0.0},{"field":"31","arrival_s":12896.156873913633,"start_s":12896.156873913633,"end_s":15447.371653727338,"share":1.0,"late_s":0.0},{"field":"26","arrival_s":15555.896498040318,"start_s":15555.896498040318,"end_s":17311.492894124025,"share":1.0,"late_s":0.0},{"field":"17","arrival_s":17446.584816960894,"start_s":17446.584816960894,"end_s":19415.536332319793,"share":1.0,"late_s":0.0},{"field":"36","arrival_s":19792.31904728023,"start_s":19792.31904728023,"end_s":21638.516036624842,"share":1.0,"late_s":0.0},{"field":"14","arrival_s":21973.92389154287,"start_s":21973.92389154287,"end_s":22776.148791057385,"share":1.0,"late_s":0.0},{"field":"33","arrival_s":23115.192953578422,"start_s":23115.192953578422,"end_s":24680.4196527988,"share":1.0,"late_s":0.0}]},{"harvester":"7.5 m","completion_s":27353.152665017024,"travel_s":4205.846917025293,"harvest_s":23147.305747991733,"wait_s":0.0,"distance_m":23365.816205696072,"area_ha":28.934132184989664,"stops":[{"field":"21","arrival_s":150.52354728442486,"start_s":150.52354728442486,"end_s":1899.4952082890795,"share":1.0,"late_s":0.0},{"field":"29","arrival_s":2063.2948770617,"start_s":2063.2948770617,"end_s":3381.5583408830366,"share":1.0,"late_s":0.0},{"field":"34","arrival_s":3469.925311377566,"start_s":3469.925311377566,"end_s":5009.923979130326,"share":1.0,"late_s":0.0},{"field":"4","arrival_s":5232.882966960218,"start_s":5232.882966960218,"end_s":7157.443131876102,"share":1.0,"late_s":0.0},{"field":"37","arrival_s":7392.156586121489,"start_s":7392.156586121489,"end_s":8708.450186320939,"share":1.0,"late_s":0.0},{"field":"6","arrival_s":8928.960176542323,"start_s":8928.960176542323,"end_s":11131.81509176529,"share":1.0,"late_s":0.0},{"field":"41","arrival_s":11150.882354189082,"start_s":11150.882354189082,"end_s":11717.350629796878,"share":1.0,"late_s":0.0},{"field":"8","arrival_s":12155.489860050744,"start_s":12155.489860050744,"end_s":12988.68865431197,"share":1.0,"late_s":0.0},{"field":"46","arrival_s":13044.780158524862,"start_s":13044.780158524862,"end_s":14088.783691299514,"share":1.0,"late_s":0.0},{"field":"23","arrival_s":14107.137794709693,"start_s":14107.137794709693,"end_s":15293.647984638146,"share":1.0,"late_s":0.0},{"field":"18","arrival_s":15401.034619583,"start_s":15401.034619583,"end_s":16811.602260742202,"share":1.0,"late_s":0.0},{"field":"44","arrival_s":16970.517652084305,"start_s":16970.517652084305,"end_s":17689.768701472,"share":1.0,"late_s":0.0},{"field":"16","arrival_s":17902.265435020196,"start_s":17902.265435020196,"end_s":19962.33682156885,"share":1.0,"late_s":0.0},{"field":"27","arrival_s":20181.452709815458,"start_s":20181.452709815458,"end_s":21660.687606715015,"share":1.0,"late_s":0.0},{"field":"7","arrival_s":21842.782716515092,"start_s":21842.782716515092,"end_s":23325.607662102084,"share":1.0,"late_s":0.0},{"field":"30","arrival_s":24423.430238128807,"start_s":24423.430238128807,"end_s":26737.66280104926,"share":1.0,"late_s":0.0}]}]}');
INSERT INTO public.schedule_results VALUES ('047c9c5f-2100-442c-87c5-787493760d67', '{"objective":"makespan","makespan_s":28341.54249188809,"total_time_s":106921.19125921314,"distance_m":67356.07393284673,"spread_s":3037.022954041924,"lower_bound_s":23404.789317594175,"gap":0.17418787900153687,"unassigned":[],"warnings":[],"solver":{"algorithm":"mwoa","seed":0,"evaluations":1,"runtime_s":0.053692155000135244,"stopped_by":null,"history":[[0.05295462700019016,28341.542491888096]]}}', '{"objective":"makespan","makespan_s":28341.54249188809,"total_time_s":106921.19125921314,"distance_m":67356.07393284673,"spread_s":3037.022954041924,"lower_bound_s":23404.789317594175,"gap":0.17418787900153687,"unassigned":[],"warnings":[],"solver":{"algorithm":"mwoa","seed":0,"evaluations":1,"runtime_s":0.053692155000135244,"stopped_by":null,"history":[[0.05295462700019016,28341.542491888096]]},"routes":[{"harvester":"3 m","completion_s":28341.54249188809,"travel_s":2877.6870177430146,"harvest_s":25463.855474145075,"wait_s":0.0,"distance_m":15987.150098572307,"area_ha":12.731927737072533,"stops":[{"field":"1","arrival_s":54.77198428742206,"start_s":54.77198428742206,"end_s":2330.117112984531,"share":1.0,"late_s":0.0},{"field":"45","arrival_s":2563.6321567892346,"start_s":2563.6321567892346,"end_s":4928.204340882636,"share":1.0,"late_s":0.0},{"field":"3","arrival_s":5064.389726646752,"start_s":5064.389726646752,"end_s":6206.127109256784,"share":1.0,"late_s":0.0},{"field":"19","arrival_s":6252.101011238288,"start_s":6252.101011238288,"end_s":8465.800878953627,"share":1.0,"late_s":0.0},{"field":"48","arrival_s":8617.257927489503,"start_s":8617.257927489503,"end_s":10161.06638971657,"share":1.0,"late_s":0.0},{"field":"28","arrival_s":10253.671770508994,"start_s":10253.671770508994,"end_s":13822.53008644718,"share":1.0,"late_s":0.0},{"field":"40","arrival_s":13980.317836361342,"start_s":13980.317836361342,"end_s":16256.788036797872,"share":1.0,"late_s":0.0},{"field":"13","arrival_s":16516.09327683147,"start_s":16516.09327683147,"end_s":18445.62460630506,"share":1.0,"late_s":0.0},{"field":"22","arrival_s":18878.657001272855,"start_s":18878.657001272855,"end_s":22420.789442522764,"share":1.0,"late_s":0.0},{"field":"5","arrival_s":23170.75315177863,"start_s":23170.75315177863,"end_s":27778.453313482543,"share":1.0,"late_s":0.0}]},{"harvester":"4.5 m","completion_s":25921.97656446185,"travel_s":2181.246126260782,"harvest_s":23740.73043820107,"wait_s":0.0,"distance_m":12118.034034782122,"area_ha":17.805547828650802,"stops":[{"field":"9","arrival_s":67.23369397354615,"start_s":67.23369397354615,"end_s":1472.8725815503299,"share":1.0,"late_s":0.0},{"field":"35","arrival_s":1656.7810522966438,"start_s":1656.7810522966438,"end_s":3939.864759722425,"share":1.0,"late_s":0.0},{"field":"10","arrival_s":4133.24570238008,"start_s":4133.24570238008,"end_s":5576.860536571989,"share":1.0,"late_s":0.0},{"field":"42","arrival_s":5696.610317734708,"start_s":5696.610317734708,"end_s":8881.899568575369,"share":1.0,"late_s":0.0},{"field":"11","arrival_s":8986.39564291029,"start_s":8986.39564291029,"end_s":11185.073862036068,"share":1.0,"late_s":0.0},{"field":"43","arrival_s":11263.640662351252,"start_s":11263.640662351252,"end_s":14012.980942859507,"share":1.0,"late_s":0.0},{"field":"25","arrival_s":14134.1424012966,"start_s":14134.1424012966,"end_s":16778.088169230126,"share":1.0,"late_s":0.0},{"field":"47","arrival_s":16813.23826685687,"start_s":16813.23826685687,"end_s":18768.42861606177,"share":1.0,"late_s":0.0},{"field":"2","arrival_s":19178.473335499082,"start_s":19178.473335499082,"end_s":22017.11657790829,"share":1.0,"late_s":0.0},{"field":"15","arrival_s":22405.86669367255,"start_s":22405.86669367255,"end_s":25443.172592656814,"share":1.0,"late_s":0.0}]},{"harvester":"6 m","completion_s":25304.519537846165,"travel_s":2859.313246883323,"harvest_s":22445.206290962844,"wait_s":0.0,"distance_m":15885.073593796234,"area_ha":22.44520629096284,"stops":[{"field":"32","arrival_s":69.2688951999616,"start_s":69.2688951999616,"end_s":2592.1186473811613,"share":1.0,"late_s":0.0},{"field":"12","arrival_s":2688.582333697892,"start_s":2688.582333697892,"end_s":5282.527272854324,"share":1.0,"late_s":0.0},{"field":"20","arrival_s":5348.652319053722,"start_s":5348.652319053722,"end_s":6281.170823001349,"share":1.0,"late_s":0.0},{"field":"49","arrival_s":6418.7496798690445,"start_s":6418.7496798690445,"end_s":7441.47716124847,"share":1.0,"late_s":0.0},{"field":"38","arrival_s":7494.189697126985,"start_s":7494.189697126985,"end_s":8437.217844473442,"share":1.0,"late_s":0.0},{"field":"24","arrival_s":8621.356827858262,"start_s":8621.356827858262,"end_s":9230.07505374958,"share":1.0,"late_s":0.0},{"field":"39","arrival_s":9436.658102533054,"start_s":9436.658102533054,"end_s":11932.75545397662,"share":1.0,"late_s":0.0},{"field":"0","arrival_s":12011.43325641673,"start_s":12011.43325641673,"end_s":12847.343866697734,"share":1.0,"late_s":0.0},{"field":"31","arrival_s":12896.156873913633,"start_s":12896.156873913633,"end_s":15447.371653727338,"share":1.0,"late_s":0.0},{"field":"26","arrival_s":15555.896498040318,"start_s":15555.896498040318,"end_s":17311.492894124025,"share":1.0,"late_s":0.0},{"field":"17","arrival_s":17446.584816960894,"start_s":17446.584816960894,"end_s":19415.536332319793,"share":1.0,"late_s":0.0},{"field":"36","arrival_s":19792.31904728023,"start_s":19792.31904728023,"end_s":21638.516036624842,"share":1.0,"late_s":0.0},{"field":"14","arrival_s":21973.92389154287,"start_s":21973.92389154287,"end_s":22776.148791057385,"share":1.0,"late_s":0.0},{"field":"33","arrival_s":23115.192953578422,"start_s":23115.192953578422,"end_s":24680.4196527988,"share":1.0,"late_s":0.0}]},{"harvester":"7.5 m","completion_s":27353.152665017024,"travel_s":4205.846917025293,"harvest_s":23147.305747991733,"wait_s":0.0,"distance_m":23365.816205696072,"area_ha":28.934132184989664,"stops":[{"field":"21","arrival_s":150.52354728442486,"start_s":150.52354728442486,"end_s":1899.4952082890795,"share":1.0,"late_s":0.0},{"field":"29","arrival_s":2063.2948770617,"start_s":2063.2948770617,"end_s":3381.5583408830366,"share":1.0,"late_s":0.0},{"field":"34","arrival_s":3469.925311377566,"start_s":3469.925311377566,"end_s":5009.923979130326,"share":1.0,"late_s":0.0},{"field":"4","arrival_s":5232.882966960218,"start_s":5232.882966960218,"end_s":7157.443131876102,"share":1.0,"late_s":0.0},{"field":"37","arrival_s":7392.156586121489,"start_s":7392.156586121489,"end_s":8708.450186320939,"share":1.0,"late_s":0.0},{"field":"6","arrival_s":8928.960176542323,"start_s":8928.960176542323,"end_s":11131.81509176529,"share":1.0,"late_s":0.0},{"field":"41","arrival_s":11150.882354189082,"start_s":11150.882354189082,"end_s":11717.350629796878,"share":1.0,"late_s":0.0},{"field":"8","arrival_s":12155.489860050744,"start_s":12155.489860050744,"end_s":12988.68865431197,"share":1.0,"late_s":0.0},{"field":"46","arrival_s":13044.780158524862,"start_s":13044.780158524862,"end_s":14088.783691299514,"share":1.0,"late_s":0.0},{"field":"23","arrival_s":14107.137794709693,"start_s":14107.137794709693,"end_s":15293.647984638146,"share":1.0,"late_s":0.0},{"field":"18","arrival_s":15401.034619583,"start_s":15401.034619583,"end_s":16811.602260742202,"share":1.0,"late_s":0.0},{"field":"44","arrival_s":16970.517652084305,"start_s":16970.517652084305,"end_s":17689.768701472,"share":1.0,"late_s":0.0},{"field":"16","arrival_s":17902.265435020196,"start_s":17902.265435020196,"end_s":19962.33682156885,"share":1.0,"late_s":0.0},{"field":"27","arrival_s":20181.452709815458,"start_s":20181.452709815458,"end_s":21660.687606715015,"share":1.0,"late_s":0.0},{"field":"7","arrival_s":21842.782716515092,"start_s":21842.782716515092,"end_s":23325.607662102084,"share":1.0,"late_s":0.0},{"field":"30","arrival_s":24423.430238128807,"start_s":24423.430238128807,"end_s":26737.66280104926,"share":1.0,"late_s":0.0}]}]}');

INSERT INTO public.schedules VALUES ('2d8f1da7-0ba9-4a58-9b02-048bfc98ede3', 'A harvest', NULL, 'succeeded', '2026-12-21 01:57:38.478511+00', '2026-12-21 01:57:38.965376+00', '2026-12-21 01:57:39.555112+00', 1, 98431.71677982563, NULL, NULL, false, '2558ea3f-4472-4c60-b2ae-983088e618b0', 1, 1, NULL, NULL, 0.006, NULL, '7dbdf561cf4a4e468fcbf76651f56c13', 0);
INSERT INTO public.schedules VALUES ('0398f88f-8585-4a2b-a268-31bb67d8ee08', '东大田''s plan', NULL, 'succeeded', '2026-12-21 01:57:39.747907+00', '2026-12-21 01:57:40.002525+00', '2026-12-21 01:57:40.173684+00', 1, 112.17240218719505, NULL, NULL, false, '2558ea3f-4472-4c60-b2ae-983088e618b0', 1, 1, 'monday-1', 'f712ddd812d658bd5f079af64bdf8148786fc012124cae166ec0baa4106e90d1', 0.002, NULL, 'cfdc86bc22a34944b363ce6045bb5d8b', 0);
INSERT INTO public.schedules VALUES ('fa47a2a8-ae5b-4add-afd5-40952863990f', 'A harvest', '2d8f1da7-0ba9-4a58-9b02-048bfc98ede3', 'succeeded', '2026-12-21 01:57:54.951929+00', '2026-12-21 01:57:55.269049+00', '2026-12-21 01:57:55.670968+00', 1, 98595.79230912692, NULL, NULL, false, '2558ea3f-4472-4c60-b2ae-983088e618b0', 1, 1, NULL, NULL, 0.006, NULL, 'f56df88e7793406e94a38fd6a9913619', 0);
INSERT INTO public.schedules VALUES ('5041c8c1-1d62-4b76-90b3-2fa0a7f42a34', 'A harvest', NULL, 'failed', '2026-12-21 01:57:55.138503+00', '2026-12-21 01:57:56.04556+00', '2026-12-21 01:57:56.150407+00', 0, NULL, 'roads_unavailable', 'The worker knows no OSRM server. Have the operator set HARVEST_OSRM_URL for it too.', false, '2558ea3f-4472-4c60-b2ae-983088e618b0', 1, 1, NULL, NULL, 0.006, NULL, '6c615b9f4a3440c28fa7838d86cdd25c', NULL);
INSERT INTO public.schedules VALUES ('8cab00f3-e493-4bd9-8397-7d488df6290b', NULL, NULL, 'cancelled', '2026-12-21 01:57:56.504165+00', '2026-12-21 01:57:56.772701+00', '2026-12-21 01:57:57.457039+00', 4.274818968236339e-05, 28341.54249188809, NULL, NULL, true, '2558ea3f-4472-4c60-b2ae-983088e618b0', 1, 1, NULL, NULL, 600, NULL, 'c8124c5b01d046fa9544f4044c306719', 0.11211764588602313);
INSERT INTO public.schedules VALUES ('047c9c5f-2100-442c-87c5-787493760d67', NULL, NULL, 'running', '2026-12-21 01:57:57.86586+00', '2026-12-21 01:57:58.127835+00', NULL, 0.012808351954649412, 28341.54249188809, NULL, NULL, false, '2558ea3f-4472-4c60-b2ae-983088e618b0', 1, 1, NULL, NULL, 2, NULL, '12abe62d6fcd43a9a53224ea3df042c6', 0.17418787900153687);
INSERT INTO public.schedules VALUES ('fb38b283-2656-49a8-839f-467ec32d4230', NULL, NULL, 'cancelled', '2026-12-21 01:57:58.703114+00', NULL, '2026-12-21 01:57:58.745237+00', 0, NULL, NULL, NULL, true, NULL, 0, 1, NULL, NULL, 0.002, NULL, 'c8808dc9b00b4a5cb215f7bae45ca3b9', NULL);
INSERT INTO public.schedules VALUES ('53bc79a7-5e7d-4874-b0fb-9f4c4c76bf57', 'A harvest', NULL, 'queued', '2026-12-21 01:57:58.775319+00', NULL, NULL, 0, NULL, NULL, NULL, false, NULL, 0, 1, NULL, NULL, 0.006, NULL, 'e3c636748a984c08aeb7473aa7772bd5', NULL);
INSERT INTO public.schedules VALUES ('29e2cd31-96b2-4757-8e2f-a8963c6687a5', 'A harvest', '2d8f1da7-0ba9-4a58-9b02-048bfc98ede3', 'queued', '2026-12-21 01:57:58.856518+00', NULL, NULL, 0, NULL, NULL, NULL, false, NULL, 0, 1, NULL, NULL, 0.006, NULL, 'd11bb5b462e449c686a166d88a3454b8', NULL);

INSERT INTO public.tallies VALUES ('solve_s', '1', 1);
INSERT INTO public.tallies VALUES ('ends', 'succeeded', 3);
INSERT INTO public.tallies VALUES ('solve_s', 'sum', 1.162814);
INSERT INTO public.tallies VALUES ('solve_s', '0.5', 2);
INSERT INTO public.tallies VALUES ('gap', 'sum', 0);
INSERT INTO public.tallies VALUES ('gap', '0', 3);
INSERT INTO public.tallies VALUES ('ends', 'failed', 1);
INSERT INTO public.tallies VALUES ('failures', 'roads_unavailable', 1);
INSERT INTO public.tallies VALUES ('ends', 'cancelled', 2);

INSERT INTO public.workers VALUES ('2558ea3f-4472-4c60-b2ae-983088e618b0', 20, '2026-12-21 01:57:57.47612+00');

ALTER TABLE ONLY dbos.application_versions
    ADD CONSTRAINT application_versions_pkey PRIMARY KEY (version_id);

ALTER TABLE ONLY dbos.application_versions
    ADD CONSTRAINT application_versions_version_name_key UNIQUE (version_name);

ALTER TABLE ONLY dbos.dbos_migrations
    ADD CONSTRAINT dbos_migrations_pkey PRIMARY KEY (version);

ALTER TABLE ONLY dbos.durable_object_state
    ADD CONSTRAINT durable_object_state_pkey PRIMARY KEY (application_name, object_name, object_id, key);

ALTER TABLE ONLY dbos.event_dispatch_kv
    ADD CONSTRAINT event_dispatch_kv_pkey PRIMARY KEY (service_name, workflow_fn_name, key);

ALTER TABLE ONLY dbos.external_objects
    ADD CONSTRAINT external_objects_pkey PRIMARY KEY (store_id, object_key);

ALTER TABLE ONLY dbos.notifications
    ADD CONSTRAINT notifications_pkey PRIMARY KEY (message_uuid);

ALTER TABLE ONLY dbos.operation_outputs
    ADD CONSTRAINT operation_outputs_pkey PRIMARY KEY (workflow_uuid, function_id);

ALTER TABLE ONLY dbos.queues
    ADD CONSTRAINT queues_name_key UNIQUE (name);

ALTER TABLE ONLY dbos.queues
    ADD CONSTRAINT queues_pkey PRIMARY KEY (queue_id);

ALTER TABLE ONLY dbos.streams
    ADD CONSTRAINT streams_pkey PRIMARY KEY (workflow_uuid, key, "offset");

ALTER TABLE ONLY dbos.workflow_events_history
    ADD CONSTRAINT workflow_events_history_pkey PRIMARY KEY (workflow_uuid, function_id, key);

ALTER TABLE ONLY dbos.workflow_events
    ADD CONSTRAINT workflow_events_pkey PRIMARY KEY (workflow_uuid, key);

ALTER TABLE ONLY dbos.workflow_input
    ADD CONSTRAINT workflow_input_pkey PRIMARY KEY (workflow_uuid);

ALTER TABLE ONLY dbos.workflow_output
    ADD CONSTRAINT workflow_output_pkey PRIMARY KEY (workflow_uuid);

ALTER TABLE ONLY dbos.workflow_schedules
    ADD CONSTRAINT workflow_schedules_pkey PRIMARY KEY (schedule_id);

ALTER TABLE ONLY dbos.workflow_schedules
    ADD CONSTRAINT workflow_schedules_schedule_name_key UNIQUE (schedule_name);

ALTER TABLE ONLY dbos.workflow_status
    ADD CONSTRAINT workflow_status_pkey PRIMARY KEY (workflow_uuid);

ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);

ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT pk_api_keys PRIMARY KEY (id);

ALTER TABLE ONLY public.cooperatives
    ADD CONSTRAINT pk_cooperatives PRIMARY KEY (id);

ALTER TABLE ONLY public.schedule_requests
    ADD CONSTRAINT pk_schedule_requests PRIMARY KEY (schedule_id);

ALTER TABLE ONLY public.schedule_results
    ADD CONSTRAINT pk_schedule_results PRIMARY KEY (schedule_id);

ALTER TABLE ONLY public.schedules
    ADD CONSTRAINT pk_schedules PRIMARY KEY (id);

ALTER TABLE ONLY public.tallies
    ADD CONSTRAINT pk_tallies PRIMARY KEY (name, label);

ALTER TABLE ONLY public.webhooks
    ADD CONSTRAINT pk_webhooks PRIMARY KEY (schedule_id);

ALTER TABLE ONLY public.workers
    ADD CONSTRAINT pk_workers PRIMARY KEY (id);

CREATE INDEX idx_application_versions_owner_timestamp ON dbos.application_versions USING btree (application_name, version_timestamp DESC);

CREATE INDEX idx_application_versions_timestamp ON dbos.application_versions USING btree (version_timestamp DESC);

CREATE INDEX idx_external_objects_store_created_at ON dbos.external_objects USING btree (store_id, created_at);

CREATE INDEX idx_operation_outputs_completed_at_function_name_v2 ON dbos.operation_outputs USING btree (completed_at_epoch_ms, function_name) INCLUDE (application_name);

CREATE INDEX idx_operation_outputs_retention ON dbos.operation_outputs USING btree (retention_timestamp);

CREATE INDEX idx_workflow_input_retention ON dbos.workflow_input USING btree (retention_timestamp);

CREATE INDEX idx_workflow_output_retention ON dbos.workflow_output USING btree (retention_timestamp);

CREATE INDEX idx_workflow_status_archive_pending ON dbos.workflow_status USING btree (application_name, completed_at, workflow_uuid) WHERE (archive_pending IS TRUE);

CREATE INDEX idx_workflow_status_attributes ON dbos.workflow_status USING gin (attributes) WHERE (attributes IS NOT NULL);

CREATE INDEX idx_workflow_status_completed_at ON dbos.workflow_status USING btree (completed_at) WHERE (completed_at IS NOT NULL);

CREATE INDEX idx_workflow_status_deadline_v2 ON dbos.workflow_status USING btree (workflow_deadline_epoch_ms) WHERE ((status = ANY (ARRAY['ENQUEUED'::text, 'PENDING'::text, 'DELAYED'::text, 'SUSPENDED'::text])) AND (workflow_deadline_epoch_ms IS NOT NULL));

CREATE INDEX idx_workflow_status_delayed ON dbos.workflow_status USING btree (delay_until_epoch_ms) WHERE (status = 'DELAYED'::text);

CREATE INDEX idx_workflow_status_failed ON dbos.workflow_status USING btree (status, created_at) WHERE (status = ANY (ARRAY['ERROR'::text, 'CANCELLED'::text, 'MAX_RECOVERY_ATTEMPTS_EXCEEDED'::text]));

CREATE INDEX idx_workflow_status_forked_from ON dbos.workflow_status USING btree (forked_from) WHERE (forked_from IS NOT NULL);

CREATE INDEX idx_workflow_status_in_flight_v2 ON dbos.workflow_status USING btree (queue_name, status, priority, created_at) INCLUDE (application_name) WHERE (status = ANY (ARRAY['ENQUEUED'::text, 'PENDING'::text]));

CREATE INDEX idx_workflow_status_object ON dbos.workflow_status USING btree (object_name, created_at) INCLUDE (application_name) WHERE (object_name IS NOT NULL);

CREATE INDEX idx_workflow_status_object_id ON dbos.workflow_status USING btree (object_id, created_at) INCLUDE (application_name) WHERE (object_id IS NOT NULL);

CREATE INDEX idx_workflow_status_parent_workflow_id ON dbos.workflow_status USING btree (parent_workflow_id) WHERE (parent_workflow_id IS NOT NULL);

CREATE INDEX idx_workflow_status_partition_dequeue_v3 ON dbos.workflow_status USING btree (queue_name, status, queue_partition_key, priority, created_at, workflow_uuid) INCLUDE (application_name) WHERE ((status = ANY (ARRAY['ENQUEUED'::text, 'PENDING'::text])) AND (queue_partition_key IS NOT NULL));

CREATE INDEX idx_workflow_status_pending ON dbos.workflow_status USING btree (created_at) WHERE (status = 'PENDING'::text);

CREATE INDEX idx_workflow_status_rate_limited ON dbos.workflow_status USING btree (queue_name, started_at_epoch_ms) WHERE (rate_limited = true);

CREATE INDEX idx_workflow_status_schedule_name ON dbos.workflow_status USING btree (schedule_name) WHERE (schedule_name IS NOT NULL);

CREATE INDEX idx_workflow_status_started_at ON dbos.workflow_status USING btree (started_at_epoch_ms) WHERE (started_at_epoch_ms IS NOT NULL);

CREATE INDEX idx_workflow_status_suspended ON dbos.workflow_status USING btree (delay_until_epoch_ms) WHERE (status = 'SUSPENDED'::text);

CREATE INDEX idx_workflow_topic ON dbos.notifications USING btree (destination_uuid, topic);

CREATE UNIQUE INDEX uq_application_versions_owner_version ON dbos.application_versions USING btree (application_name, version_name) WHERE (application_name IS NOT NULL);

CREATE UNIQUE INDEX uq_application_versions_unclaimed_version ON dbos.application_versions USING btree (version_name) WHERE (application_name IS NULL);

CREATE UNIQUE INDEX uq_workflow_status_dedup_id ON dbos.workflow_status USING btree (queue_name, deduplication_id) WHERE (deduplication_id IS NOT NULL);

CREATE INDEX workflow_status_created_at_index ON dbos.workflow_status USING btree (created_at);

CREATE UNIQUE INDEX ix_api_keys_digest ON public.api_keys USING btree (digest);

CREATE UNIQUE INDEX ix_cooperatives_name ON public.cooperatives USING btree (name);

CREATE INDEX ix_schedules_cooperative_id_created_at_id ON public.schedules USING btree (cooperative_id, created_at, id);

CREATE UNIQUE INDEX ix_schedules_cooperative_id_idempotency_key ON public.schedules USING btree (cooperative_id, idempotency_key);

CREATE INDEX ix_schedules_cooperative_id_status_created_at_id ON public.schedules USING btree (cooperative_id, status, created_at, id);

CREATE INDEX ix_schedules_finished_at ON public.schedules USING btree (finished_at);

CREATE INDEX ix_schedules_status_created_at_id ON public.schedules USING btree (status, created_at, id);

CREATE INDEX ix_webhooks_due_at ON public.webhooks USING btree (due_at);

CREATE TRIGGER dbos_notifications_trigger AFTER INSERT ON dbos.notifications FOR EACH ROW EXECUTE FUNCTION dbos.notifications_function();

ALTER TABLE ONLY dbos.notifications
    ADD CONSTRAINT notifications_destination_uuid_fkey FOREIGN KEY (destination_uuid) REFERENCES dbos.workflow_status(workflow_uuid) ON UPDATE CASCADE ON DELETE CASCADE;

ALTER TABLE ONLY dbos.streams
    ADD CONSTRAINT streams_workflow_uuid_fkey FOREIGN KEY (workflow_uuid) REFERENCES dbos.workflow_status(workflow_uuid) ON UPDATE CASCADE ON DELETE CASCADE;

ALTER TABLE ONLY dbos.workflow_events_history
    ADD CONSTRAINT workflow_events_history_workflow_uuid_fkey FOREIGN KEY (workflow_uuid) REFERENCES dbos.workflow_status(workflow_uuid) ON UPDATE CASCADE ON DELETE CASCADE;

ALTER TABLE ONLY dbos.workflow_events
    ADD CONSTRAINT workflow_events_workflow_uuid_fkey FOREIGN KEY (workflow_uuid) REFERENCES dbos.workflow_status(workflow_uuid) ON UPDATE CASCADE ON DELETE CASCADE;

ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT fk_api_keys_cooperative_id FOREIGN KEY (cooperative_id) REFERENCES public.cooperatives(id);

ALTER TABLE ONLY public.schedule_requests
    ADD CONSTRAINT fk_schedule_requests_schedule_id FOREIGN KEY (schedule_id) REFERENCES public.schedules(id) ON DELETE CASCADE;

ALTER TABLE ONLY public.schedule_results
    ADD CONSTRAINT fk_schedule_results_schedule_id FOREIGN KEY (schedule_id) REFERENCES public.schedules(id) ON DELETE CASCADE;

ALTER TABLE ONLY public.webhooks
    ADD CONSTRAINT fk_webhooks_schedule_id FOREIGN KEY (schedule_id) REFERENCES public.schedules(id) ON DELETE CASCADE;
