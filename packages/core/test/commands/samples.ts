import { lines } from "./support.ts";

/** Read-only, and able to succeed in the scratch folder of the test that runs them. */
export const LOCAL = lines(String.raw`
  cat -n a.txt b.txt  head -5 a.txt  tail -n +2 a.txt  wc -l a.txt  tac a.txt  nl -ba a.txt  cut -d: -f1 a.txt
  paste -sd, a.txt  comm -12 a.txt a.txt  cmp a.txt a.txt  od -c a.txt  sha256sum a.txt  base64 -w0 a.txt  tr a b
  xxd -l 16 a.txt  sort -k2,2 -t: -rn a.txt  sort -u a.txt b.txt  uniq -c a.txt  shuf -n1 a.txt  diff -u a.txt a.txt
  diff -rq src src  file -b a.txt  iconv -f utf8 -t ascii a.txt  ls -laR  stat -c %s a.txt  du -sh .  df -h .
  realpath a.txt  basename src/x.ts  seq 1 3  date +%F  date -u -d yesterday  uname -a  whoami  id -u  hostname  pwd
  printenv HOME  ps aux  ps -ef  ps -o pid,comm -p 1  echo -n hi  printf '%s\n' a  test -f a.txt  [ -d src ]  true
  grep -rniE 'one|two' . --include=*.txt  grep -c -e one -A2 a.txt  find . -type f -name *.txt -not -path ./.git/*
  find src -maxdepth 1 ( -name *.ts -o -name *.js ) -print0  find . -name *.txt -exec wc -l {} +
  find src -type f -exec grep -l x {} ;  jq -r .env p.json  jq --arg k v '.[$k] // "env"' p.json
  sed -n 1,2p a.txt  sed -n '$p' a.txt  sed -E 's/(o)ne/\1/g;2d' a.txt  sed -n '/one/,/two/{p;q}' a.txt
  sed -e s,w,e,g -e y/we/ew/ a.txt  sed 's/[^/]*$//' a.txt  sed ':a;N;$!ba;s/\n/ /g' a.txt  sed '1i we write' a.txt
  sed -n '\,one,Ip' a.txt  sed '1r b.txt' a.txt  sed -n '2,+1p;0~2=' a.txt  sed 's/a\/w x/b/' a.txt
  awk '{print $1}' a.txt  awk -F: 'NR>1 && $2 > 0 {print $1, $2}' a.txt  awk '/one|two/ {n++} END {print n}' a.txt
  awk '{s+=$2} END {printf "%d | %s > \n", s/NR, "x"}' a.txt  awk -v n=1 'NR==n || length($0) > 80' a.txt
  awk '{print ($1 > 2)}' a.txt  awk '{print ($2+1)/2}' a.txt  awk '/system/ {getline; print}' a.txt
  awk '{if ($2 > 1) print $1; else if ($2 > 0) print 0}' a.txt
  tar -tzf x.tgz  tar tvf x.tgz  gzip -dc x.tgz  gzip -l x.tgz  zcat x.tgz
  git status -sb  git --no-pager log --oneline --graph --decorate --all -10  git log -p -n 1 --format=%h -- a.txt
  git log -S one --since=2.weeks --author t  git -C src diff --stat HEAD  git diff --cached --name-only  git diff -U0 -w
  git show HEAD:a.txt  git blame -L 1,2 a.txt  git grep -n one  git ls-files -co --exclude-standard  git ls-tree -r HEAD
  git rev-parse --abbrev-ref HEAD  git rev-list --count HEAD  git merge-base HEAD HEAD  git describe --always --tags
  git cat-file -p HEAD  git for-each-ref --sort=-committerdate  git shortlog -sn HEAD  git show-ref  git count-objects -v
  git branch  git branch -avv  git branch --list f*  git branch --contains HEAD  git branch --show-current
  git branch --merged HEAD  git tag  git tag -l v*  git tag --sort=-v:refname  git remote -v  git stash list
  git worktree list  git reflog -5  git reflog show HEAD  git submodule status  git config --get core.bare
  git -c color.ui=never status  git reflog HEAD  git config --get-regexp ^user  jq '{env: .env}' p.json
  git config core.bare  git config --list  git symbolic-ref --short HEAD  git clean -nd  git --version  sort --help
`);

export const OTHERS = lines(`
  /usr/bin/git status  /bin/ls  cd src  set -euo pipefail  export A=1  read -r line  command -v node  which node  : x
  echo $X  cat $X  grep $X a  ls $X  printf %s $X  [ -n "$X" ]  [ "$A" = "$B" ]  git diff <base> --stat  wc -l <names>
  git -C "$D" status  git log --grep "$X"  git log --author="$X"  git diff -- $X  sed -n 1p <file>  find <dir> -type f
  rg -n --hidden -g !dist -tts foo src  rg --files  fd -e ts  tree -L 2 -I node_modules  ag -l foo  yq .a.b c.yml
  yq eval .env c.yml  unzip -l a.zip  lsof -i :3000  ss -tlnp  pgrep -fl node  systemctl status x  dpkg -l
  node -v  python3.12 --version  java -version  npm ls --depth=0  npm view react@18 version  npm outdated  npm audit
  npm --prefix x ls -g  npm run  pnpm why x  pip3 list  pip show x  uv pip freeze  go version  go list -m all
  go env GOPATH  cargo metadata --no-deps  docker ps -a  docker --context x images  docker logs --tail 5 c
  docker compose -f c.yml ps  docker volume ls  kubectl -n x get pods -o wide  kubectl logs p -c c  helm list -A
  kubectl config current-context  gh pr view 1 --json title -q .title  gh pr diff 1  gh issue list -s open
  gh run view 1 --log-failed  gh api repos/a/b/pulls  gh auth status  git remote get-url origin  git stash show -p
`);

/** Each changes the scratch folder, which shows that the test would notice. */
export const WRITING = lines(`
  sort -o out a.txt  sort -ro out a.txt  sort --out=out a.txt  uniq a.txt out  xxd a.txt out  xxd a.txt -p
  shuf -o out a.txt  iconv -o out a.txt  tee out  sed -i s/o/0/ a.txt  sed -ni p a.txt --in-pl=.bak  sed -n 'w out' a.txt
  sed 's/o/0/w out' a.txt  sed 's/o/0/ g w out' a.txt
  sed '1e touch out' a.txt  sed 's/.*/touch out/e' a.txt  sed -e p -e 'w out' a.txt  sed ':a w out' a.txt
  sed -n 's/[/]/x/w out' a.txt  sed -n '/one/!w out' a.txt  sed 'y/a/b/;w out' a.txt
  awk '{print > "out"}' a.txt  awk '{printf("x") >> "out"}' a.txt  awk 'BEGIN{system("touch out")}'
  awk '{print | "cat >out"}' a.txt  awk 'BEGIN{"touch out" | getline}'  awk '/"/{}{print > "out"}/"/' a.txt
  awk '{x = 4 /2; print > "out"; y = 4/ 2}' a.txt  awk '/#/{};{print > "out"}' a.txt
  find . -name b.txt -delete  find . -fprint out  find . -name b.txt -exec rm {} ;  find . -name a.txt -exec sed -i 1d {} +
  tar czf out a.txt  tar -tf x.tgz --index-file=out -v  gzip a.txt  gzip -k a.txt  file -C -m /dev/null
  git diff --output=out  git log --output out  git show --output=out  git branch new
  git branch -v new  git branch -m new  git tag new  git remote add o x  git config a.b c  git config a.b --list
  git config --unset core.bare  git symbolic-ref HEAD refs/heads/x  git reflog expire --expire=all --all  git stash
  git clean -f  git clean -f -e -n  git clean -nf --no-dry-run  git -c 'alias.x=!touch out' x
  git -c 'core.fsmonitor=touch out' status  git grep '-Otouch out' one
`);

export const NOT_READ_ONLY = lines(String.raw`
  ./ls  /tmp/cat a  /usr/bin/../../tmp/ls  LS  ls.bat  $X  frobnicate --version  constructor  sudo ls  bash -c ls
  env  printenv  printenv TOKEN  set  export  export -p  export $X  jq -n env  jq -n '$ENV.A'  jq -n '"\(env)"'
  jq -f x  jq $X a  yq 'load(".env")' a.yml  yq -i .a=1 a.yml  awk 'BEGIN{print ENVIRON["A"]}'  ps auxe  ps eww
  cat /proc/self/environ  gh auth token  gh auth status -t  gh pr view -q env  kubectl get secret x  kubectl get po,secrets
  kubectl get <kind>  kubectl config view --raw  docker inspect c  docker compose config  npm config list  go env
  git -c color.ui=x -c core.pager=x log  git ls-remote host:x  ip link set x down  umask 0  man -P x ls
  git config github.token  find $X  sort $X  sed $X a  sed <script> a  git $X  git -C $X status  git log $X  uniq <names>
  git branch <name>  git branch --sort <names>  awk -F <names> 1  awk '{getline x < "f"}'  awk -f x  sed -f x a
  printf -v PATH x  printf %n PATH  read 'a[$(x)]'  [ -v 'a[$(x)]' ]  [ $X ]  [ "$A" "$B" ]  set -k  command rm x
  date -s now  date 01010000  hostname x  rg --pre x y  fd -x rm  tree -o x  tree -Lo 2 x  less +!x a  ss -K
  sort --compress-program=x  tar -tf host:x  tar -tf a -I x  tar xf a  unzip a.zip  unzip a.zip -l  git --exec-path=x log
  git diff --ext-diff  git fetch  git remote show https://x/y  git submodule foreach x  npm audit fix  npm run x
  npm view git+ssh://x/y  npm ls --registry x  go env -w A=b  go list -toolexec x  gofmt -w a  gh api -X DELETE x
  gh api x -f a=b  gh api graphql  gh api https://x/y  gh pr view -R x.example/a/b  kubectl --kubeconfig x get po
  kubectl cluster-info dump  curl x  node -v x  python -c x --version  rm --version x  git push --help
  awk '{if (1) /"/; print > "out"; /"/}' a.txt  awk '{x++ /2; print > "out"; y = 4/ 2}' a.txt
  git stash list --output=out  sed -n '1{p;W out' -e } a
`);
