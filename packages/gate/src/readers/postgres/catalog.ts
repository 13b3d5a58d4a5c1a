import { words } from "../sql/words.ts";

/** The tables and views of pg_catalog, where PostgreSQL looks first for a name with no schema. */
const CATALOG = words(
  `aggregate aios am amop amproc attrdef attribute auth_members authid available_extension_versions
  available_extensions backend_memory_contexts cast class collation config constraint conversion cursors
  database db_role_setting default_acl depend description enum event_trigger extension file_settings
  foreign_data_wrapper foreign_server foreign_table group hba_file_rules ident_file_mappings index indexes
  inherits init_privs language largeobject largeobject_metadata locks matviews namespace opclass operator
  opfamily parameter_acl partitioned_table policies policy prepared_statements prepared_xacts proc publication
  publication_namespace publication_rel publication_tables range replication_origin replication_origin_status
  replication_slots rewrite roles rules seclabel seclabels sequence sequences settings shadow shdepend
  shdescription shmem_allocations shmem_allocations_numa shseclabel
  stat_{activity,archiver,bgwriter,checkpointer,database,database_conflicts,gssapi,io,recovery_prefetch}
  stat_{replication,replication_slots,slru,ssl,subscription,subscription_stats,wal,wal_receiver}
  stat_{all,sys,user}_{indexes,tables} stat_xact_{all,sys,user}_tables stat_{,xact_}user_functions
  stat_progress_{analyze,basebackup,cluster,copy,create_index,vacuum}
  statio_{all,sys,user}_{indexes,sequences,tables} statistic{,_ext,_ext_data} stats{,_ext,_ext_exprs}
  subscription subscription_rel tables tablespace timezone_abbrevs timezone_names transform trigger
  ts_{config,config_map,dict,parser,template} type user user_mapping user_mappings views wait_events`,
);

const SAMPLES = words("pg_statistic{,_ext_data} pg_stats{,_ext,_ext_exprs}");

export function defaultSchema(table: string): string {
  return table.startsWith("pg_") && CATALOG.has(table.slice(3)) ? "pg_catalog" : "public";
}

/** The planner's statistics and the TOAST tables hold values from the rows of other tables. */
export function showsOtherTables(schema: string, table: string): boolean {
  return schema === "pg_toast" || (schema === "pg_catalog" && SAMPLES.has(table));
}
