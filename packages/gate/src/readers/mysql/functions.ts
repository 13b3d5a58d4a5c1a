import { words } from "../sql/words.ts";

/** Built-in functions of MySQL and MariaDB that change nothing, wait for nothing, and read no table or file. */
export const PURE = words(
  [
    // Aggregates and windows
    `any_value avg bit_{and,or,xor} count group_concat grouping json_{array,object}agg max median min std
    stddev{,_pop,_samp} sum var_{pop,samp} variance cume_dist {,dense_,percent_}rank {first,last,nth}_value lag
    lead ntile percentile_{cont,disc} row_number`,
    // Choices and casts
    "cast coalesce convert default greatest if ifnull interval isnull least nullif nvl",
    // Numbers
    `abs {,a}{cos,sin,tan} atan2 bit_count ceil ceiling conv cot crc32 degrees exp floor ln log log10 log2 mod pi
    pow power radians rand round sign sqrt truncate`,
    // Text and bytes
    `ascii bin {bit,char,character,octet}_length char charset coercibility collation concat{,_ws} elt export_set
    field find_in_set format {from,to}_base64 {,un}hex insert instr {l,u}case left length locate lower {l,r}pad
    {,l,r}trim make_set match md5 mid oct ord position quote regexp_{instr,like,replace,substr} repeat replace
    reverse right sha{,1,2} soundex space strcmp substr substring{,_index} upper weight_string {,un}compress
    extractvalue format_{bytes,pico_time}`,
    // Dates
    `{add,sub}{date,time} convert_tz cur{date,time} current_{date,time,timestamp} date{,_add,_format,_sub,diff}
    day{,name,ofmonth,ofweek,ofyear} extract from_{days,unixtime} get_format hour last_day local{time,timestamp}
    make{date,time} microsecond minute month{,name} now period_{add,diff} quarter sec_to_time second str_to_date
    sysdate time{,_format,_to_sec,diff} timestamp{,add,diff} to_{days,seconds} unix_timestamp
    utc_{date,time,timestamp} week{,day,ofyear} year{,week}`,
    // JSON
    `json_{array,array_append,array_insert,contains,contains_path,depth,exists,extract,insert,keys,length}
    json_{merge,merge_patch,merge_preserve,object,overlaps,pretty,query,quote,remove,replace,schema_valid}
    json_{search,set,storage_size,table,type,unquote,valid,value}`,
    // Addresses, shapes and UUIDs
    `inet{,6}_{aton,ntoa} is_ipv{4,6} bin_to_uuid is_uuid uuid{,_to_bin} point linestring polygon
    st_{area,asgeojson,astext,buffer,centroid,contains,distance,distance_sphere,geomfromtext,intersects,length}
    st_{srid,within,x,y}`,
    // The session
    "connection_id current_{role,user} database found_rows row_count schema {session_,system_,}user version",
  ].join(" "),
);

/** Keywords and types that parentheses can follow. */
export const SYNTAX = words(
  `select distinct distinctrow all any some exists where having group by on using and or xor not in is like rlike regexp
  between div case when then else as over union except intersect values value row limit offset set against of
  index key partition columns escape separator leading trailing both returning rollup binary decimal datetime
  double float nchar numeric varchar varbinary int bigint`,
);
