<matrix>
  <axis name="os"><value>linux</value><value>windows</value></axis>
  <axis name="jdk"><value>17</value><value>21</value></axis>
  <axis name="db"><value>postgres</value><value>sqlite</value></axis>

  <!-- The Windows runners have no database server. -->
  <exclude><set axis="os" value="windows"/><set axis="db" value="postgres"/></exclude>
  <exclude><set axis="jdk" value="17"/><set axis="db" value="sqlite"/></exclude>
</matrix>
