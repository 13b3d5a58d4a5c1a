import { words } from "../sql/words.ts";

/** Built-in functions that change nothing, and read no file and no table but the catalog. */
export const PURE = words(
  [
    // Aggregates and windows
    `any_value array_agg avg bit_{and,or,xor} bool_{and,or} corr count covar_{pop,samp} every max min mode
    percentile_{cont,disc} range_{,intersect_}agg regr_{avgx,avgy,count,intercept,r2,slope,sxx,sxy,syy}
    stddev{,_pop,_samp} string_agg sum var_{pop,samp} variance xmlagg
    cume_dist {,dense_,percent_}rank {first,last,nth}_value lag lead ntile row_number`,
    // Numbers
    `abs {,a}{cos,sin,tan}{,d,h} atan2{,d} cbrt ceil ceiling cot{,d} degrees div erf{,c} exp factorial floor
    {,l}gamma gcd lcm ln log log10 {,min_,trim_}scale mod pi pow power radians random{,_normal} round sign sqrt
    trunc width_bucket`,
    // Text and bytes
    `ascii bit_count {bit,char,character,octet}_length {b,l,r}trim casefold chr concat{,_ws}
    convert{,_from,_to} crc32{,c} decode encode format {get,set}_{bit,byte} initcap is_normalized left length
    like_escape lower {l,r}pad md5 normalize overlay parse_ident position quote_{ident,literal,nullable}
    regexp_{count,instr,like,match,matches,replace,split_to_array,split_to_table,substr} repeat replace reverse
    right sha{224,256,384,512} similar_to_escape split_part starts_with string_to_{array,table} strpos substr
    substring to_{ascii,bin,char,hex,number,oct} translate unicode_{assigned,version} unistr upper`,
    // Dates
    `age {clock,statement,transaction}_timestamp date_{add,bin,part,subtract,trunc} extract isfinite
    justify_{days,hours,interval} make_{date,interval,time,timestamp,timestamptz} now overlaps timeofday
    timezone to_{date,timestamp}`,
    // JSON
    `{array,row}_to_json to_json{,b} json{,b}_agg{,_strict} json{,b}_object{,_keys}
    json{,b}_object_agg{,_strict,_unique,_unique_strict} json{,b}_array_{elements,elements_text,length}
    json{,b}_build_{array,object} json{,b}_{each,extract_path}{,_text} json{,b}_{populate,to}_record{,set}
    json{,b}_{strip_nulls,typeof} jsonb_{concat,contained,contains,delete,delete_path,insert,pretty,set,set_lax}
    jsonb_exists{,_all,_any} jsonb_path_{exists,match,query,query_array,query_first}{,_tz}
    jsonb_populate_record_valid`,
    // Arrays, ranges and enums
    `array_{append,cat,dims,fill,length,lower,ndims,position,positions,prepend,remove,replace,reverse,sample}
    array_{shuffle,sort,to_string,upper} cardinality generate_{series,subscripts} trim_array unnest
    {date,int4,int8,num,ts,tstz}{,multi}range multirange isempty {lower,upper}_{inc,inf} range_merge
    enum_{first,last,range} num_{nonnulls,nulls}`,
    // Text search and XML
    `array_to_tsvector get_current_ts_config json{,b}_to_tsvector numnode {phraseto,plainto,to,websearch_to}_tsquery
    querytree setweight strip to_tsvector ts_{debug,delete,filter,headline,lexize,parse,rank,rank_cd,token_type}
    tsquery_phrase tsvector_to_array xml_is_well_formed{,_content,_document} xml{comment,exists,text}
    xpath{,_exists}`,
    // Addresses, shapes and UUIDs
    `abbrev broadcast family host hostmask inet_{merge,same_family} macaddr8_set7bit masklen netmask network
    set_masklen area bound_box box center circle diagonal diameter height is{closed,open} line lseg npoints path
    pclose point polygon popen radius slope width gen_random_uuid uuid_extract_{timestamp,version} uuidv{4,7}`,
    // Casts that are written as calls, hashes, and the ways to sample a table
    `bool bpchar cidr date float{4,8} int{2,4,8} interval money name numeric oid regclass text time{,tz}
    timestamp{,tz} varchar hashtext{,extended} bernoulli system`,
    // The session and the catalog
    `acl{default,explode} {col,obj,shobj}_description current_{database,query,schema,schemas,setting,user}
    format_type getdatabaseencoding inet_{client,server}_{addr,port} mxid_age row_security_active
    has_{any_column,column,database,foreign_data_wrapper,function,language,largeobject,parameter}_privilege
    has_{schema,sequence,server,table,tablespace,type}_privilege oidvectortypes {session,system}_user version
    to_reg{class,collation,namespace,oper,operator,proc,procedure,role,type,typemod}
    pg_{backend_pid,basetype,blocking_pids,char_to_encoding,client_encoding,collation_for,conf_load_time}
    pg_{column_compression,describe_object,encoding_to_char,has_role,identify_object,input_error_info}
    pg_{input_is_valid,is_in_recovery,is_other_temp_schema,is_wal_replay_paused,jit_available,my_temp_schema}
    pg_{options_to_table,postmaster_start_time,size_bytes,size_pretty,tablespace_location,trigger_depth,typeof}
    pg_{column,database,indexes,relation,table,tablespace,total_relation}_size pg_relation_file{node,path}
    pg_{collation,conversion,function,opclass,operator,opfamily,statistics_obj,table,type}_is_visible
    pg_get_{constraint,function,index,partition_constraint,partkey,rule,statisticsobj,trigger,view}def
    pg_get_{acl,expr,keywords,serial_sequence,userbyid} pg_get_function_{arguments,identity_arguments,result}
    pg_index{,_column,am}_has_property pg_partition_{ancestors,root,tree} pg_{column,relation}_is_updatable
    pg_current_wal_{,flush_,insert_}lsn pg_last_wal_{receive,replay}_lsn pg_last_xact_replay_timestamp
    pg_wal_lsn_diff pg_walfile_name pg_current_snapshot pg_stat_get_{dead,live}_tuples`,
  ].join(" "),
);

/** Functions that run SQL from a text, reach a table or file by its name, or change what names mean. */
export const UNBOUNDED = words(
  `{cursor,database,query,schema,table}_to_xml{,schema,_and_xmlschema} ts_{rewrite,stat} set_config
  pg_read_{,binary_}file lo_{export,import} pg_file_write pg_logical_slot_{get,peek}_{,binary_}changes
  dblink{,_exec,_open,_fetch,_send_query,_get_result,_build_sql_insert,_build_sql_update}
  crosstab{,2,3,4} connectby xpath_table get_raw_page bt_page_items pg_get_wal_block_info
  heap_force_{freeze,kill} pg_background_launch`,
);

const EFFECTS = words(
  `{curr,next,set}val setseed lo{read,write} lo_{close,creat,create,get,tell,tell64,unlink} currtid2 txid_status
  brin_summarize_new_values gin_clean_pending_list amvalidate plpgsql_validator`,
);

/** `(x).f` and `x.f` call `f(x)` when there is no such field. Only the name can tell us which it is. */
export function namesFunction(field: string): boolean {
  if (PURE.has(field)) return false;
  return /^(pg|dblink|binary_upgrade)_/.test(field) || EFFECTS.has(field) || UNBOUNDED.has(field);
}
