import { words } from "../sql/words.ts";

/** Pragmas that describe the table that they are given. */
export const OF_ONE_TABLE = words("table_{,x}info index_list foreign_key_list");

/** Pragmas that only list, whatever they are given. */
export const LISTS = words(
  `{collation,database,function,module,pragma,table}_list index_{,x}info compile_options
  {integrity,quick,foreign_key}_check`,
);

/** Pragmas that only report, when they are given nothing. */
export const SETTINGS = words(
  `application_id auto_vacuum busy_timeout cache_size {data,schema,user}_version encoding foreign_keys
  {freelist,page}_count journal_mode locking_mode mmap_size page_size query_only recursive_triggers synchronous
  temp_store wal_autocheckpoint`,
);

const FUNCTIONS = words(
  [
    // Aggregates and windows
    `avg count group_concat max median min percentile{,_cont,_disc} string_agg sum total cume_dist
    {,dense_,percent_}rank {first,last,nth}_value lag lead ntile row_number`,
    // Choices, text and bytes
    `cast coalesce if ifnull iif likelihood {,un}likely nullif typeof char concat{,_ws} format glob {,un}hex instr
    length like lower {,l,r}trim octet_length printf quote randomblob replace soundex substr substring unicode
    unistr{,_quote} upper zeroblob`,
    // Numbers
    `abs {,a}{cos,sin,tan}{,h} atan2 ceil ceiling degrees exp floor ln log log10 log2 mod pi pow power radians
    random round sign sqrt trunc generate_series`,
    // Dates
    "date datetime julianday strftime time timediff unixepoch",
    // JSON
    `json{,b}{,_array,_each,_extract,_group_array,_group_object,_insert,_object,_patch,_remove,_replace,_set,_tree}
    json_{array_length,error_position,pretty,quote,type,valid}`,
    // Full-text search, and the connection
    `bm25 highlight matchinfo offsets snippet changes last_insert_rowid total_changes
    sqlite_{compileoption_get,compileoption_used,source_id,version}`,
  ].join(" "),
);

/** Built-in functions that change nothing, and read no table or file. */
export const PURE: ReadonlySet<string> = new Set([
  ...FUNCTIONS,
  ...[...OF_ONE_TABLE, ...LISTS, ...SETTINGS].map((name) => `pragma_${name}`),
]);

/** Keywords and types that parentheses can follow. */
export const SYNTAX = words(
  `select distinct all exists where having by on using and or not in is regexp match between case when then else
  as over filter union except intersect values limit offset set escape conflict returning decimal numeric varchar`,
);
