<?xml version="1.0" encoding="UTF-8"?>
<beans xmlns="http://www.springframework.org/schema/beans"
       xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
       xsi:schemaLocation="http://www.springframework.org/schema/beans http://www.springframework.org/schema/beans/spring-beans-3.2.xsd">

  <bean id="store" class="org.example.Store"/>

  <!-- Checkout needs the store itself, and its name for the log. -->
  <bean id="checkout" class="org.example.Checkout">
    <property name="store"><ref local="store"/></property>
    <property name="storeName"><idref local='store'/></property>
  </bean>
</beans>
