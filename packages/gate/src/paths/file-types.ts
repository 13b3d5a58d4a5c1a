const ALIKE: Readonly<Record<string, string>> = {
  cs: "csharp",
  markdown: "md",
  python: "py",
  typescript: "ts",
};

// Each holds all that ripgrep 13 to 15 put in the type. One glob too many costs a prompt, and one too few a file.
const TYPES: Readonly<Record<string, string>> = {
  c: "*.{c,h,H,cats} *.[chH].in",
  config: "*.{cfg,conf,config,ini}",
  cpp: "*.{C,h,H,cpp,hpp,cxx,hxx,cc,hh}{,.in} *.inl",
  csharp: "*.cs",
  css: "*.{css,scss}",
  csv: "*.csv",
  dart: "*.dart",
  docker: "*Dockerfile*",
  elixir: "*.{eex,ex,exs,heex,leex,livemd}",
  go: "*.go",
  graphql: "*.{graphql,graphqls}",
  h: "*.{h,hh,hpp}",
  haskell: "*.{c2hs,cpphs,hs,hsc,lhs}",
  html: "*.{ejs,htm,html}",
  java: "*.{java,jsp,jspx,properties}",
  js: "*.{cjs,js,jsx,mjs,vue}",
  json: "*.{json,sarif} composer.lock",
  jupyter: "*.{ipynb,jpynb}",
  kotlin: "*.{kt,kts}",
  less: "*.less",
  lua: "*.lua",
  make: "*.{mak,mk} Makefile.* {[Gg][Nn][Uu]m,M,m}akefile{,.am,.in}",
  md: "*.{markdown,md,mdown,mdwn,mdx,mkd,mkdn}",
  php: "*.{php,php3,php4,php5,php7,php8,pht,phtml}",
  protobuf: "*.proto",
  py: "*.{py,pyi}",
  ruby: "*.{gemspec,rake,rb,rbw} .irbrc Gemfile Rakefile config.ru",
  rust: "*.rs",
  sass: "*.{sass,scss}",
  scala: "*.{sbt,scala}",
  sh: "*.{bash,bashrc,csh,cshrc,env,ksh,kshrc,sh,tcsh,zsh} .{login,logout} {,.}{bash_login,bash_logout,bash_profile,bashrc,profile,zlogin,zlogout,zprofile,zshenv,zshrc}",
  sql: "*.{psql,sql}",
  svelte: "*.svelte{,.ts}",
  swift: "*.swift",
  tf: "*.{terraform.lock.hcl,terraformrc,tf,tf.json,tfrc,tfvars,tfvars.json} terraform.rc",
  toml: "*.toml Cargo.lock",
  ts: "*.{cts,mts,ts,tsx}",
  txt: "*.txt",
  vue: "*.vue",
  xml: "*.{dtd,rng,sch,xhtml,xjb,xml,xml.dist,xsd,xsl,xslt}",
  yaml: "*.{yaml,yml}",
  zig: "*.zig",
};

/** The globs that a name after ripgrep's `--type` stands for. A name that isn't known here could mean any file. */
export function globsOfType(name: string): string[] {
  const type = Object.hasOwn(ALIKE, name) ? (ALIKE[name] ?? name) : name;
  return (Object.hasOwn(TYPES, type) ? (TYPES[type] ?? "*") : "*").split(" ");
}
